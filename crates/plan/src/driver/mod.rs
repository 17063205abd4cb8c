//! The driver section of a binary plan, read in place.
