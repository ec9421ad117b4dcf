//! Callbacks that give smooth data, and may misbehave after some calls.

use std::{cell::Cell, f64::consts::PI};

use crate::{
    abi::*,
    caller::{Caller, trace},
    geometry::{Placement, Point},
};

#[derive(Clone, Copy, Debug)]
enum Fault {
    Cancel,
    WriteNothing,
    Give(f64),
    UseTheHandle,
    FreeTheHandle,
}

#[derive(Debug)]
pub struct Script {
    cell: *mut (),
    placement: Placement,
    mean: f64,
    amplitude: f64,
    waves: f64,
    /// The ends of a curve.
    pub ends: [Point; 2],
    fault: Option<Fault>,
    calls_before_fault: Cell<usize>,
}

impl Script {
    pub fn new(s: &mut Caller) -> Self {
        let value = s.one_of(&[f64::NAN, f64::INFINITY, f64::MAX, 1e100, 0.0]);
        let faults =
            [Fault::Cancel, Fault::WriteNothing, Fault::Give(value), Fault::UseTheHandle, Fault::FreeTheHandle];
        let script = Self {
            cell: s.cell(),
            placement: s.placement,
            mean: s.one_of(&[1.0, 1.0, 1.0, 0.0, -300.0, 1e9, 1e14, 1e17]),
            amplitude: s.real(-0.2, 0.3),
            waves: 1.0 + s.below(3) as f64,
            ends: Default::default(),
            fault: s.rarely(8).then(|| s.one_of(&faults)),
            calls_before_fault: Cell::new(s.below(64)),
        };
        trace!("  {script:?}");
        script
    }

    pub fn context(&self) -> *mut () {
        std::ptr::from_ref(self).cast_mut().cast()
    }

    fn smooth(&self, x: f64, y: f64) -> f64 {
        let [x, y] = self.placement.undo([x, y]);
        self.mean + self.amplitude * (self.waves * x + y).sin()
    }

    /// Writes `values`, unless it is time for the fault.
    unsafe fn answer(&self, out: *mut f64, values: &[f64]) -> i32 {
        let calls_left = self.calls_before_fault.replace(self.calls_before_fault.get().saturating_sub(1));
        let out = unsafe { std::slice::from_raw_parts_mut(out, values.len()) };
        match self.fault.filter(|_| calls_left == 0) {
            None => out.copy_from_slice(values),
            Some(Fault::Cancel) => return -7,
            Some(Fault::WriteNothing) => {}
            Some(Fault::Give(value)) => out.fill(value),
            Some(Fault::UseTheHandle) => assert_eq!(unsafe { cq_cell_clear(self.cell) }, CQ_INVALID_ARGUMENT),
            Some(Fault::FreeTheHandle) => unsafe { cq_cell_free(self.cell) },
        }
        0
    }
}

unsafe fn script<'a>(context: *mut ()) -> &'a Script {
    unsafe { &*context.cast() }
}

/// The callback, or sometimes null.
pub fn or_null<F>(s: &mut Caller, callback: Option<F>) -> Option<F> {
    callback.filter(|_| !s.rarely(32))
}

pub const CURVE: cq_curve = Some(curve);
pub const FIELD: cq_field = Some(field);
pub const EDGE_FIELD: cq_edge_field = Some(edge_field);
pub const TRACE: cq_trace = Some(boundary_value);
pub const PROGRESS: cq_progress = Some(progress);

/// A sine wave over the chord.
unsafe extern "C" fn curve(context: *mut (), t: f64, xy: *mut f64, dxy: *mut f64) -> i32 {
    let script = unsafe { script(context) };
    let ([[x0, y0], [x1, y1]], rate) = (script.ends, PI * script.waves);
    let (dx, dy) = (x1 - x0, y1 - y0);
    let (height, slope) = (script.amplitude * (rate * t).sin() / rate, script.amplitude * (rate * t).cos());
    let position = [x0 + t * dx + height * dy, y0 + t * dy - height * dx];
    unsafe { script.answer(xy, &position) | script.answer(dxy, &[dx + slope * dy, dy - slope * dx]) }
}

unsafe extern "C" fn field(context: *mut (), x: f64, y: f64, n: i32, values: *mut f64) -> i32 {
    unsafe { script(context).answer(values, &[script(context).smooth(x, y); 6][..n as usize]) }
}

unsafe extern "C" fn edge_field(context: *mut (), x: f64, y: f64, nx: f64, ny: f64, value: *mut f64) -> i32 {
    unsafe { script(context).answer(value, &[script(context).smooth(x, y) * (nx - ny)]) }
}

#[allow(clippy::too_many_arguments)]
unsafe extern "C" fn boundary_value(
    context: *mut (),
    _edge: i32,
    _t: f64,
    x: f64,
    y: f64,
    _vertex: i32,
    _dx: f64,
    _dy: f64,
    value: *mut f64,
) -> i32 {
    unsafe { script(context).answer(value, &[script(context).smooth(x, y)]) }
}

unsafe extern "C" fn progress(context: *mut (), done: i32, total: i32) -> i32 {
    assert!((0..=total).contains(&done), "progress is {done} of {total}");
    unsafe { script(context).answer(&mut 0.0, &[0.0]) }
}
