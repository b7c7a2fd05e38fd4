//! The transformations. Each file opens with what its own does, and why that is legal.

pub mod arithmetic;
pub mod arrays;
pub mod calls;
pub mod loops;
pub mod prove;
pub mod vectorize;
