//! The element routine beside mass and stiffness, against exact values.

mod allocation;
mod c_calls;
mod cells;
mod cubature;
mod curves;
mod edges;
mod forms;
mod oracle;
mod points;
mod projectors;
mod unknowns;
