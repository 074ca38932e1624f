//! unconstrained
