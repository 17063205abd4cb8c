//! Executes pixplan render plans without a heap.
