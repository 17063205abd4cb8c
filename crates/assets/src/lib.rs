//! Turns fonts, icons and pictures into the bitmaps of a pixplan plan.
