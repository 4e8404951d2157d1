//! What is computed from a recording. Nothing here touches a file.

pub(crate) mod quality;
