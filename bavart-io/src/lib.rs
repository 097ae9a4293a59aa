//! Files in and out for bavart.
