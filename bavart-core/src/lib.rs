//! The statistics of bavart.
#![no_std]
