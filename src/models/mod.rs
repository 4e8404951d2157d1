//! Networks, neurons and learning rules.
