//! One reader a format, each giving a [`Recording`](crate::Recording).
