//! A recording as tidy spike, event and observed tables.
