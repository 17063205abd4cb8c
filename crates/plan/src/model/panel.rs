//! What tools on a host know about the panel.
