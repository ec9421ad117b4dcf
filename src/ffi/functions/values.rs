//! Functions at points: values, normal derivatives and conjugates.

use super::write_optional;
use crate::{
    cell::{BoundaryValue, Cell, FunctionValue, Logarithm},
    ffi::{
        arguments::{count, input},
        handle::{cq_cell, with_cell},
        status::cq_status,
    },
    runtime::error::fail,
};

/// Writes function v at the points `xy[2n]` of the closed cell to `values[n]`, and its gradient to `gradients[2n]`.
/// Either may be null. The values are held to `cq_set_point_accuracy`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cq_function_values(
    cell: *mut cq_cell,
    v: i32,
    n: i32,
    xy: *const f64,
    values: *mut f64,
    gradients: *mut f64,
) -> cq_status {
    let deliver = |results: Vec<FunctionValue>| unsafe {
        write_optional(values, results.iter().map(|result| result.value));
        write_optional(gradients, results.iter().flat_map(|result| result.gradient));
    };
    let work = |cell: &mut Cell| {
        let points = unsafe { input("xy", xy.cast(), count("n", n)?) }?;
        cell.function_values(count("v", v)?, points)?.map(deliver).certified()
    };
    unsafe { with_cell(cell, work) }
}

/// At the parameters `t[n]`, from 0 to 1, of an edge, writes the outward normal derivative of function v to
/// `normal_derivative[n]`, and to `conjugate[n]` the conjugate of the harmonic function with its trace, less that
/// function's logarithms. The conjugate has mean zero over the whole boundary. Either array may be null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cq_function_on_edge(
    cell: *mut cq_cell,
    v: i32,
    edge: i32,
    n: i32,
    t: *const f64,
    normal_derivative: *mut f64,
    conjugate: *mut f64,
) -> cq_status {
    let deliver = |results: Vec<BoundaryValue>| unsafe {
        write_optional(normal_derivative, results.iter().map(|result| result.normal_derivative));
        write_optional(conjugate, results.iter().map(|result| result.conjugate));
    };
    let work = |cell: &mut Cell| {
        let t = unsafe { input("t", t, count("n", n)?) }?;
        cell.function_on_edge(count("v", v)?, count("edge", edge)?, t)?.map(deliver).certified()
    };
    unsafe { with_cell(cell, work) }
}

/// For each hole, the harmonic function with the trace of v has a term a ln|x - q|, with q inside the hole. Writes the
/// a to `coefficients[capacity]` and the q to `centres[2*capacity]`. Either may be null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cq_function_logarithms(
    cell: *mut cq_cell,
    v: i32,
    coefficients: *mut f64,
    centres: *mut f64,
    capacity: i32,
) -> cq_status {
    let deliver = |results: Vec<Logarithm>| unsafe {
        write_optional(coefficients, results.iter().map(|result| result.coefficient));
        write_optional(centres, results.iter().flat_map(|result| result.centre));
    };
    let work = |cell: &mut Cell| {
        let holes = cell.count_holes()?;
        if i64::from(capacity) < holes as i64 {
            fail!(ArrayTooSmall, "capacity is {capacity}; it must be at least {holes}, the number of holes");
        }
        cell.function_logarithms(count("v", v)?)?.map(deliver).certified()
    };
    unsafe { with_cell(cell, work) }
}
