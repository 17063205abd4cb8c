//! Runs pixplan layouts with live data and hot reload.
