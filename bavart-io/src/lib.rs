//! Files in and out for bavart.

pub mod report;
