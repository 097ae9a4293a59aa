//! Threads and vector kernels for bavart.
