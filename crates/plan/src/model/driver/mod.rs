//! How to talk to the panel.
