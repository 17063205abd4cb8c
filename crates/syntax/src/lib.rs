//! Reads pixplan source files into a tree with spans.
