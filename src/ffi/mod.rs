//! The C interface: the only place with pointers and status codes.
//!
//! # Safety
//!
//! Every function has one contract. A pointer is null, which is reported, or valid for the sizes that travel with it.
//! A handle comes from `cq_cell_new`, has not been freed, and is used by one thread at a time.

#![allow(unsafe_code, non_camel_case_types)]

mod arguments;
mod batch;
mod element;
mod functions;
mod geometry;
mod handle;
mod matrices;
mod settings;
mod simd;
mod status;
#[cfg(test)]
mod tests;
mod version;
