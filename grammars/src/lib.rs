//! The pest grammar of pixplan's layout, panel and board files.
