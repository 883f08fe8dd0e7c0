//! From syntax to a program: names are looked up, types checked, and constants worked out.

use super::error::{Fault, Mistake};
use super::functions::FUNCTIONS;
use super::names;
use super::program::{Binary, Comparison, Id, Node, Program, Unary};
use super::single::Single;
use super::syntax::{self, Form, Syntax};
use crate::invariant::{CATALOGUE, Definition, Function, Over};
use crate::tree::Kind;
use crate::value::{Type, Value};

pub(super) const NOT_A_NUMBER: &str =
    "this is a sequence, where a number is needed: use [k], len, sum, max, log_concave or unimodal";

#[derive(Clone, Copy)]
pub(super) struct Bound {
    pub id: Id,
    /// Whether `round` has made it, if it is a real.
    pub rounded: bool,
}

pub(super) struct Binder<'a> {
    pub text: &'a str,
    pub kind: Kind,
    pub functions: &'a [Function],
    /// The sum whose summand this is.
    pub inside: Option<Over>,
    pub program: Program,
}

impl<'a> Binder<'a> {
    pub fn new(text: &'a str, kind: Kind, functions: &'a [Function]) -> Self {
        Self { text, kind, functions, inside: None, program: Program::default() }
    }

    #[cold]
    pub fn wrong(&self, syntax: &Syntax, cause: impl ToString) -> Mistake {
        Mistake::new(self.text, syntax.place.clone(), cause)
    }

    pub fn bind(&mut self, syntax: &Syntax) -> Result<Bound, Mistake> {
        let (parts, mut is_rounded) =
            (&syntax.parts[..], matches!(syntax.form, Form::Call("round")));
        let id = match &syntax.form {
            Form::Number(number) => self.constant(number.clone()),
            Form::Name(name) => self.name(name, syntax)?,
            Form::Call(name) => self.call(name, syntax)?,
            Form::List => self.list(parts)?,
            Form::Index => self.index(&parts[0], &parts[1])?,
            Form::Plus => self.number(&parts[0])?,
            Form::Minus => self.number(&parts[0]).map(|id| self.unary(Unary::Negate, id))?,
            Form::Not => {
                let inputs = [self.number(&parts[0])?, self.constant(Value::integer(0))];
                self.add(Node::Compare(Comparison::Equal, inputs), Type::Integer)
            }
            Form::Binary(binary) => {
                let inputs = [self.number(&parts[0])?, self.number(&parts[1])?];
                self.binary(*binary, inputs)
            }
            Form::Chain(chain) => self.chain(chain, parts)?,
            Form::And | Form::Or => {
                let [left, right] = [self.number(&parts[0])?, self.number(&parts[1])?];
                self.choose(
                    left,
                    if matches!(syntax.form, Form::And) { [right, left] } else { [left, right] },
                )
            }
            Form::If => {
                let chosen = self.conditional(parts)?;
                is_rounded = chosen.rounded;
                chosen.id
            }
        };
        let id = self.work_out(id).map_err(|fault| self.wrong(syntax, fault))?;
        Ok(Bound { id, rounded: is_rounded })
    }

    fn typed(&mut self, syntax: &Syntax, is_sequence: bool) -> Result<Bound, Mistake> {
        let bound = self.bind(syntax)?;
        match (self.program.kind(bound.id) == Type::Sequence, is_sequence) {
            (true, false) => Err(self.wrong(syntax, NOT_A_NUMBER)),
            (false, true) => Err(self
                .wrong(syntax, "this is a number, where a sequence such as `degrees` is needed")),
            _ => Ok(bound),
        }
    }

    pub fn number(&mut self, syntax: &Syntax) -> Result<Id, Mistake> {
        Ok(self.typed(syntax, false)?.id)
    }

    pub fn sequence(&mut self, syntax: &Syntax) -> Result<Id, Mistake> {
        Ok(self.typed(syntax, true)?.id)
    }

    pub fn add(&mut self, node: Node, kind: Type) -> Id {
        self.program.add(node, kind)
    }

    fn constant(&mut self, value: Value) -> Id {
        let kind = value.kind();
        self.add(Node::Constant(value), kind)
    }

    /// Replaces an operation on constants by its result. A fault is left for the first tree that meets
    /// it, since a condition may keep all trees away. Only a huge integer is refused at once.
    fn work_out(&mut self, id: Id) -> Result<Id, Fault> {
        if self.program.constant(id).is_some() || !self.program.is_fixed(id) {
            return Ok(id);
        }
        match Single::new(&self.program, &[]).value(id) {
            Ok(value) => Ok(self.constant(value)),
            Err(Fault::TooLarge) => Err(Fault::TooLarge),
            Err(_) => Ok(id),
        }
    }

    pub fn unary(&mut self, unary: Unary, input: Id) -> Id {
        let kind = match unary {
            Unary::Negate | Unary::Abs | Unary::Round(_) => self.program.kind(input),
            Unary::ToReal | Unary::Sqrt | Unary::Log | Unary::Exp => Type::Real,
            Unary::Floor | Unary::Ceil | Unary::Nearest => Type::Integer,
        };
        self.add(Node::Unary(unary, [input]), kind)
    }

    pub fn convert(&mut self, id: Id, kind: Type) -> Id {
        if self.program.kind(id) == kind {
            return id;
        }
        let real = self.unary(Unary::ToReal, id);
        self.work_out(real).unwrap_or(real)
    }

    pub fn binary(&mut self, binary: Binary, mut inputs: [Id; 2]) -> Id {
        let mut kind = self.program.kind(inputs[0]).with(self.program.kind(inputs[1]));
        match binary {
            Binary::Divide => kind = Type::Real,
            Binary::Min | Binary::Max => inputs = inputs.map(|id| self.convert(id, kind)),
            Binary::Power if self.looks_negative(inputs[1]) => {
                kind = Type::Real;
                inputs[1] = self.convert(inputs[1], kind);
            }
            _ => {}
        }
        self.add(Node::Binary(binary, inputs), kind)
    }

    /// As `-2` and `-dist` do.
    fn looks_negative(&self, id: Id) -> bool {
        match self.program.node(id) {
            Node::Constant(value) => value.to_f64() < 0.0,
            Node::Unary(Unary::Negate, [input]) => self.program.node(*input).inputs().is_empty(),
            _ => false,
        }
    }

    fn choose(&mut self, condition: Id, branches: [Id; 2]) -> Id {
        let kind = self.program.kind(branches[0]).with(self.program.kind(branches[1]));
        let [then, otherwise] = branches.map(|id| self.convert(id, kind));
        let condition = self.program.condition(condition);
        self.add(Node::If([condition, then, otherwise]), kind)
    }

    /// A number or a sequence, whichever `other` is.
    fn like(&mut self, other: Id, syntax: &Syntax) -> Result<Bound, Mistake> {
        self.typed(syntax, self.program.kind(other) == Type::Sequence)
    }

    fn conditional(&mut self, parts: &[Syntax]) -> Result<Bound, Mistake> {
        let (then, condition) = (self.bind(&parts[0])?, self.number(&parts[1])?);
        let branches = [then, self.like(then.id, &parts[2])?];
        let rounded = branches
            .iter()
            .all(|branch| branch.rounded || self.program.kind(branch.id) != Type::Real);
        Ok(Bound { id: self.choose(condition, branches.map(|branch| branch.id)), rounded })
    }

    fn chain(&mut self, chain: &[Comparison], parts: &[Syntax]) -> Result<Id, Mistake> {
        let (mut left, mut all) = (self.bind(&parts[0])?.id, None);
        for (&comparison, pair) in chain.iter().zip(parts.windows(2)) {
            let is_order = !matches!(comparison, Comparison::Equal | Comparison::Unequal);
            if is_order && self.program.kind(left) == Type::Sequence {
                return Err(self.wrong(&pair[0], NOT_A_NUMBER));
            }
            let inputs = [left, self.like(left, &pair[1])?.id];
            let holds = self.add(Node::Compare(comparison, inputs), Type::Integer);
            all = Some(all.map_or(holds, |all| self.choose(all, [holds, all])));
            left = inputs[1];
        }
        Ok(all.expect("a chain has a comparison"))
    }

    fn index(&mut self, sequence: &Syntax, index: &Syntax) -> Result<Id, Mistake> {
        let inputs = [self.sequence(sequence)?, self.number(index)?];
        if self.program.kind(inputs[1]) == Type::Real {
            return Err(
                self.wrong(index, "an index is an integer, and this is a real: use // or floor")
            );
        }
        Ok(self.add(Node::Index(inputs), Type::Integer))
    }

    fn list(&mut self, parts: &[Syntax]) -> Result<Id, Mistake> {
        let mut terms = Vec::new();
        for part in parts {
            let id = self.number(part)?;
            let Some(Value::Integer(term)) = self.program.constant(id) else {
                return Err(self.wrong(part, "a list holds only fixed integers"));
            };
            terms.push(term.clone());
        }
        Ok(self.constant(Value::sequence(terms)))
    }

    /// The names that are known here, beside the built-in ones.
    pub fn local_names(&self) -> Vec<&str> {
        let variables = self.inside.map_or(&[][..], Over::variables);
        variables.iter().copied().chain(self.functions.iter().map(Function::name)).collect()
    }

    fn name(&mut self, name: &str, syntax: &Syntax) -> Result<Id, Mistake> {
        let variables = self.inside.map_or(&[][..], Over::variables);
        if let Some(index) = variables.iter().position(|&variable| variable == name) {
            return Ok(self.add(Node::Variable(index), Type::Integer));
        }
        let function = self.functions.iter().find(|function| function.name() == name);
        let index = CATALOGUE.iter().position(|entry| entry.name == name);
        if let Some(over) =
            self.inside.filter(|_| name != "n" && (function.is_some() || index.is_some()))
        {
            let (sum, variables) = (over.name(), variables.join(", "));
            return Err(
                self.wrong(syntax, format_args!("inside {sum} there are only {variables} and n"))
            );
        }
        if let Some(function) = function {
            return Ok(self.add(Node::Function(function.clone()), function.kind()));
        }
        let Some(index) = index else {
            let is_function = FUNCTIONS.iter().any(|function| function.0 == name)
                || Over::ALL.map(Over::name).contains(&name);
            return Err(match names::hyphened(self.text, syntax.place.clone()) {
                None if is_function => {
                    self.wrong(syntax, format_args!("this is a function: write {name}(...)"))
                }
                _ => names::unknown(self.text, syntax.place.clone(), &self.local_names()),
            });
        };
        let kind = match CATALOGUE[index].definition {
            Definition::Formula(formula) => return Ok(self.bind(&syntax::parse(formula)?)?.id),
            Definition::Number { needs_root: true, .. } if self.kind == Kind::Free => {
                return Err(self.wrong(syntax, format_args!("{name} applies to rooted trees only")));
            }
            Definition::Number { kind, .. } | Definition::Whole { kind, .. } => kind,
            Definition::Order => Type::Integer,
            Definition::Sequence { .. } => Type::Sequence,
        };
        Ok(self.add(Node::Invariant(index), kind))
    }
}
