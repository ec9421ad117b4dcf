//! Callbacks: the interface that a Fortran procedure must have, and the C function that passes the call on to it.

use super::{
    indented,
    methods::{kind, shift},
    raw,
    signatures::{Argument, Native},
};
use crate::api::{Api, Signature};

fn c_type<'a>(signature: &'a Signature, argument: &Argument) -> &'a str {
    let parameter = signature.parameters.iter().find(|parameter| parameter.name == argument.name);
    &parameter.unwrap_or_else(|| panic!("a callback has no {}", argument.name)).c_type
}

pub fn interface(c_name: &str, signature: &Signature, native: &Native) -> String {
    let mut lines =
        vec![format!("integer function {c_name}_native({})", native.names().join(", ")), "   import".into()];
    for argument in &native.arguments {
        let attributes = match c_type(signature, argument) {
            "cq_cell*" => "type(cq_cell), intent(inout)".to_owned(),
            "double*" => "real(c_double), intent(out)".to_owned(),
            number => format!("{}, intent(in)", kind(number == "double")),
        };
        lines.push(format!("   {attributes} :: {}{}", argument.name, argument.assumed_shape()));
    }
    lines.push("end function".into());
    indented(2, &lines)
}

/// Calls the procedure that the context holds under the name `slot`.
pub fn relay(api: &Api, slot: &str, signature: &Signature, native: &Native) -> String {
    let names: Vec<_> = signature.parameters.iter().map(|parameter| parameter.name.as_str()).collect();
    let mut locals = vec!["   integer(c_int32_t) :: stat".to_owned(), "   type(callbacks), pointer :: held".to_owned()];
    let mut statements = vec!["   call c_f_pointer(context, held)".to_owned()];
    let mut actual = |argument: &Argument| match (argument.name, c_type(signature, argument), &argument.extents[..]) {
        (name, "cq_cell*", _) => {
            locals.push(format!("   type(cq_cell) :: {name}_native"));
            statements.push(format!("   {name}_native%handle = {name}"));
            format!("{name}_native")
        }
        (name, "double", _) => name.to_owned(),
        (name, "double*", []) => format!("{name}(1)"),
        (name, "double*", [extent]) => format!("{name}(:{extent})"),
        (name, ..) => format!("int({name}{})", shift(argument, '+')),
    };
    let actuals: Vec<_> = native.arguments.iter().map(&mut actual).collect();
    statements.push(format!("   stat = narrow(held%{slot}({}))", actuals.join(", ")));
    let head = format!("recursive function call_{slot}({}) result(stat) bind(c, name='')", names.join(", "));
    let declarations = raw::declarations(api, signature, false);
    indented(1, &[vec![head], declarations, locals, statements, vec!["end function".into()]].concat())
}
