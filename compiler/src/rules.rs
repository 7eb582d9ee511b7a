//! Joins the languages: a grammar's rules and processors as functions of a template.

use std::sync::Arc;

use lacevm_vm::Diagnostic;
use lacevm_vm::machine::Rules;
use lacevm_vm::value::Value;

use crate::form::Form;
use crate::ir::{Module, Node};
use crate::lang::Frontend;
use crate::processors::Processors;
use crate::{Options, Request, emit, passes};

impl Options {
    /// Lets templates call `rule(name)` on `grammar`, and each of `processors`. The host's own functions stay.
    pub fn set_grammar(&mut self, grammar: Arc<dyn Frontend>, processors: &Processors) {
        self.grammar = Some(grammar);
        self.functions.entry("rule".to_owned()).or_insert_with(|| Value::object(lacevm_vm::machine::RuleFunction));
        for (name, processor) in processors.names().filter_map(|name| Some((name, processors.get(name)?))) {
            self.functions.entry(name.to_owned()).or_insert_with(|| Value::object(processor));
        }
    }
}

/// Compiles the options' grammar, with the same inputs, for the module's template to call.
pub(crate) fn attach(module: &mut Module, request: &Request, options: &Options) -> Result<(), Diagnostic> {
    for function in &mut module.functions {
        let (Node::Template(template), Some(grammar)) = (&mut function.body, &options.grammar) else { continue };
        let request = Request { rule: String::new(), form: Form::Compact, ..request.clone() };
        let (mut rules, names) = grammar.lower_rules(&request)?;
        passes::run(&mut rules, options);
        let first = rules.exports.len() - names.len();
        template.rules = Some(Arc::new(Rules {
            exports: names.into_iter().zip(first..).collect(),
            unit: Arc::new(emit::emit(rules)),
        }));
    }
    Ok(())
}
