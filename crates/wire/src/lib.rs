//! Tools for reading pixplan bus traffic: decoding, VCD and vendor init code.
