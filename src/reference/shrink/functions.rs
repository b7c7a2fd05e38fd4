//! Edits that change a function and its calls together.

use super::outline::{Edit, Outline, Span};

struct Function {
    whole: Span,
    name: usize,
}

impl Function {
    fn body(&self, outline: &Outline) -> Span {
        outline.inside(outline.after(self.name + 1))
    }

    /// Where its name stands before a parenthesis, its own head included.
    fn mentions(&self, outline: &Outline) -> Vec<usize> {
        let is_mention =
            |&at: &usize| outline.word(at) == outline.word(self.name) && outline.word(at + 1) == "(";
        (0..outline.tokens.len()).filter(is_mention).collect()
    }
}

fn functions(outline: &Outline) -> Vec<Function> {
    let function = |whole: &Span| {
        let name = whole.start + 1;
        let is_function = outline.word(name + 1) == "(" && outline.word(outline.after(name + 1)) == "{";
        is_function.then(|| Function { whole: whole.clone(), name })
    };
    outline.lists.last().into_iter().flatten().filter_map(function).collect()
}

/// Removes a parameter with its arguments. One call's argument may stand in for its uses.
pub fn drop_parameters(outline: &Outline) -> Vec<Edit> {
    let mut edits = vec![];
    for function in functions(outline) {
        let head = outline.inside(function.name + 1);
        let parameters = outline.items(head.clone());
        let calls: Vec<_> =
            function.mentions(outline).into_iter().filter(|&at| at != function.name).collect();
        let lists: Vec<_> = calls.iter().map(|&at| outline.items(outline.inside(at + 1))).collect();
        if lists.iter().any(|list| list.len() != parameters.len()) {
            continue;
        }
        for (index, parameter) in parameters.iter().enumerate().rev() {
            let arguments: Edit = lists.iter().flat_map(|list| outline.remove_item(list, index)).collect();
            let uses =
                function.body(outline).filter(|&at| outline.word(at) == outline.word(parameter.start + 1));
            let value = lists.last().map_or("0", |list| outline.text(list[index].clone()));
            let uses: Edit = uses.flat_map(|at| outline.replace(at..at + 1, value)).collect();
            edits.push([&outline.remove_item(&parameters, index)[..], &arguments, &uses].concat());
            if parameters.len() == 1 {
                edits.push([outline.replace(head.clone(), "void"), arguments, uses].concat());
            }
        }
    }
    edits
}

/// Removes a function with one call, and puts its body in place of the statement that called it.
pub fn inline(outline: &Outline) -> Vec<Edit> {
    let mut edits = vec![];
    for function in functions(outline) {
        let [_, call] = function.mentions(outline)[..] else { continue };
        let caller = outline.statements.iter().find(|statement| statement.span.contains(&call));
        let Some(caller) = caller.filter(|_| call >= function.whole.end) else { continue };
        let (declarations, assignments) = bindings(outline, &function, call);
        let body = function.body(outline);
        let statements =
            outline.lists.iter().find(|list| list.first().is_some_and(|first| first.start == body.start));
        let (mut locals, mut actions) = (String::new(), String::new());
        for statement in statements.into_iter().flatten() {
            let is_declaration = actions.is_empty()
                && outline.is_name(statement.start + 1)
                && outline.word(statement.start) != "return";
            *if is_declaration { &mut locals } else { &mut actions } +=
                &(printing_result(outline, statement) + "\n");
        }
        let block = format!("{{\n{declarations}{locals}{assignments}{actions}}}");
        edits.push(
            [outline.remove(function.whole.clone()), outline.replace(caller.span.clone(), &block)].concat(),
        );
    }
    edits
}

/// The declarations and assignments that make locals of the parameters.
fn bindings(outline: &Outline, function: &Function, call: usize) -> (String, String) {
    let [parameters, arguments] = [function.name, call].map(|name| outline.items(outline.inside(name + 1)));
    let (mut declarations, mut assignments) = (String::new(), String::new());
    for (parameter, argument) in parameters.into_iter().zip(arguments) {
        assignments += &format!("{} = {};\n", outline.word(parameter.start + 1), outline.text(argument));
        declarations += &format!("{};\n", outline.text(parameter));
    }
    (declarations, assignments)
}

fn printing_result(outline: &Outline, statement: &Span) -> String {
    match outline.word(statement.start) {
        "return" if statement.len() > 2 => {
            format!("{}({});", outline.printer, outline.text(statement.start + 1..statement.end - 1))
        }
        _ => outline.text(statement.clone()).to_owned(),
    }
}
