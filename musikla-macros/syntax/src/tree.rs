//! The syntax tree of scripts and of `music!`.
//!
//! The tree is owned, `Send + Sync`, and shares its nodes, so an interpreter can keep any part of it
//! for the price of a counter. Chains of operators and of `else if` are flat lists: the tree is only
//! a few levels deep for each level of [`MAX_NESTING`](crate::MAX_NESTING).

mod keyboard;
mod notation;
mod visit;

use std::sync::Arc;

use crate::Span;
use crate::rules::arithmetic::Number;
pub use keyboard::{Binding, Entries, Entry, Key, Keyboard, Trigger};
pub use notation::{Level, Modifier, Pitch, Sound, Tie, Tones};

/// A shared expression.
pub type Node = Arc<Expr>;

/// A shared list of expressions or statements.
pub type Nodes = Arc<[Node]>;

/// An expression or a statement, with its place in the text.
#[derive(Clone, Debug, PartialEq)]
pub struct Expr {
    /// What it is.
    pub kind: ExprKind,
    /// Where it is.
    pub span: Span,
}

impl Expr {
    /// Whether `music!` passes it as music, whatever its variables hold. Any other argument or
    /// operand is a plain Rust value.
    pub fn is_notation(&self) -> bool {
        use ExprKind::*;
        match &self.kind {
            Group(inner) => inner.len() != 1 || inner[0].is_notation(),
            Chain(first, operations) => {
                let is_musical = |next: &Operation| {
                    next.operator == Operator::Power || next.operand.is_notation()
                };
                Number::of_literals(self).is_none()
                    && (first.is_notation() || operations.iter().any(is_musical))
            }
            Sound(_) | Modifier(_) | Computed(..) | BarCheck { .. } | Sequence(_) | Parallel(_) => {
                true
            }
            If(_) | While(_) | For(_) | DeclareVoice(..) => true,
            _ => false,
        }
    }

    /// Where the pattern is written if it is a `for`, or those of its loops if it is a keyboard.
    pub fn patterns(&self) -> Vec<Span> {
        match &self.kind {
            ExprKind::For(repeated) => vec![repeated.pattern],
            ExprKind::Keyboard(keyboard) => keyboard
                .for_loops()
                .map(|repeated| repeated.pattern)
                .collect(),
            _ => Vec::new(),
        }
    }
}

/// The kinds of expression. Unless it says otherwise, a kind occurs in both dialects.
#[derive(Clone, Debug, PartialEq)]
pub enum ExprKind {
    /// A note, chord or rest, with whatever is tied to it.
    Sound(Sound),
    /// `T120`, `L/8` and the like. Its value is within its limits.
    Modifier(Modifier),
    /// `T$tempo` or `V{ … }`: a modifier whose number is worked out.
    Computed(Level, Node),
    /// `:violin`. It acts as a modifier: the parser puts it and the rest of its sequence into a
    /// [`Group`](Self::Group), except where it is all of an argument or of an assigned value, and in
    /// a voice declaration or a keyboard's prefix.
    Voice(Name),
    /// `:$name` or `:$song.lead`, placed like [`Voice`](Self::Voice).
    VoiceVariable(Node),
    /// `||`.
    BarCheck {
        /// Whether no note or `||` is written after it in its sequence.
        may_be_last: bool,
    },

    /// Two or more items side by side. It opens no scope of any kind.
    Sequence(Nodes),
    /// Two or more branches between `|`. Modifiers end with their branch.
    Parallel(Nodes),
    /// `(a; b)`: statements whose modifiers end with the group. Variables do not.
    Group(Nodes),
    /// `{ a; b }` in a script: statements with their own modifiers and variables.
    Block(Nodes),
    /// `{ … }` in a macro: a Rust block, braces included in the span. Also the condition of `if` and
    /// `while` and the iterator of `for`, which have no braces.
    Rust,

    /// `12`. A sign is an operator.
    Integer(i64),
    /// `1.5`.
    Float(f64),
    /// `"text"` or `'text'`, with its escapes resolved.
    Text(Arc<str>),
    /// `true` or `false`.
    Bool(bool),
    /// `none`; scripts only.
    None,
    /// `@[a, b]`.
    Array(Nodes),
    /// `@{ key = value }`; scripts only. A key is a `Text`, an `Integer` or a `Float`.
    Object(Arc<[(Node, Node)]>),
    /// `$name`.
    Variable(Name),
    /// `Interval::FIFTH`; macros only.
    Path(Name),

    /// `-a`.
    Negate(Node),
    /// `not a`; scripts only.
    Not(Node),
    /// A first operand and one or more operations of one precedence, applied from left to right.
    Chain(Node, Arc<[Operation]>),

    /// `name(arguments)`. In a macro the name may be a Rust path.
    Call(Name, Arc<[Argument]>),
    /// `$f(arguments)`, `f(1)(2)`: a call of a value.
    Apply(Node, Arc<[Argument]>),
    /// `receiver::name(arguments)`; in a macro also `$receiver.name(arguments)`.
    Method(Node, Name, Arc<[Argument]>),
    /// `receiver::name`; in a macro also `$receiver.name`.
    Field(Node, Name),
    /// `receiver::[index]`.
    Index(Node, Node),

    /// `if`. Its bodies open no scope of any kind.
    If(Arc<If<Nodes>>),
    /// `while`. Each pass has its own modifiers and variables.
    While(Arc<While<Nodes>>),
    /// `for`. Each pass has its own modifiers and variables.
    For(Arc<For<Nodes>>),
    /// `a..b`, only as what a script's `for` runs over.
    Range(Node, Node),

    /// `:lead = :violin(V90)`: the name and its settings in order, here `:violin` and `V90`. Groups
    /// and sequences are flattened; a setting may also be a call or a variable.
    DeclareVoice(Name, Nodes),
    /// An assignment; scripts only.
    Assign(Arc<Assignment>),
    /// `fun`; scripts only.
    Function(Arc<Function>),
    /// `return`; scripts only.
    Return(Option<Node>),
    /// `import`; scripts only.
    Import(Import),
    /// `@keyboard`.
    Keyboard(Arc<Keyboard>),

    /// Stands for a mistake while parsing goes on. A tree that parsed holds none.
    Error,
}

/// A name without its `$` or `:`. In a script it may hold `\`.
#[derive(Clone, Debug, PartialEq)]
pub struct Name {
    /// Its letters.
    pub text: Arc<str>,
    /// Where they are.
    pub span: Span,
}

/// An operator with its right operand.
#[derive(Clone, Debug, PartialEq)]
pub struct Operation {
    /// The operator.
    pub operator: Operator,
    /// Where the operator is.
    pub span: Span,
    /// What stands to its right.
    pub operand: Node,
}

/// The binary operators. Macros have only `+`, `-`, `*`, `/` and `**`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "`symbol` spells each one")]
pub enum Operator {
    And,
    Or,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Equal,
    NotEqual,
    Is,
    IsNot,
    In,
    NotIn,
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    /// Only in `|=`.
    Parallel,
    /// Only in `&=`.
    BitAnd,
}

impl Operator {
    /// How the operator is written.
    pub const fn symbol(self) -> &'static str {
        match self {
            Self::And => "and",
            Self::Or => "or",
            Self::Less => "<",
            Self::LessOrEqual => "<=",
            Self::Greater => ">",
            Self::GreaterOrEqual => ">=",
            Self::Equal => "==",
            Self::NotEqual => "!=",
            Self::Is => "is",
            Self::IsNot => "isnot",
            Self::In => "in",
            Self::NotIn => "notin",
            Self::Add => "+",
            Self::Subtract => "-",
            Self::Multiply => "*",
            Self::Divide => "/",
            Self::Power => "**",
            Self::Parallel => "|",
            Self::BitAnd => "&",
        }
    }
}

/// One argument of a call. Positional ones come first, and no name comes twice.
#[derive(Clone, Debug, PartialEq)]
pub struct Argument {
    /// The `name` of `name = value`; scripts only.
    pub name: Option<Name>,
    /// The value.
    pub value: Node,
}

/// `if` with its `else if` branches. A body is statements, or a keyboard's entries.
#[derive(Clone, Debug, PartialEq)]
pub struct If<Body> {
    /// Each condition with its body.
    pub branches: Vec<(Node, Body)>,
    /// The last `else`.
    pub otherwise: Option<Body>,
}

impl<Body> If<Body> {
    /// The body of each arm, in order.
    pub fn bodies(&self) -> impl Iterator<Item = &Body> {
        self.branches
            .iter()
            .map(|(_, body)| body)
            .chain(&self.otherwise)
    }
}

/// `while condition body`.
#[derive(Clone, Debug, PartialEq)]
pub struct While<Body> {
    /// Tested before each pass.
    pub condition: Node,
    /// One pass.
    pub body: Body,
}

/// `for pattern in items body`.
#[derive(Clone, Debug, PartialEq)]
pub struct For<Body> {
    /// The variables of a script; several unpack each item. Empty in a macro.
    pub variables: Vec<Name>,
    /// The text between `for` and `in`: in a macro, a Rust pattern.
    pub pattern: Span,
    /// What the loop runs over.
    pub items: Node,
    /// One pass.
    pub body: Body,
}

/// `$a = value`, `$a::b += value`, `$a, $b = value`.
#[derive(Clone, Debug, PartialEq)]
pub struct Assignment {
    /// Each a `Variable`, a `Field` or an `Index`. Several unpack the value, and have no operator.
    pub targets: Vec<Node>,
    /// The `+` of `+=`.
    pub operator: Option<Operator>,
    /// The right side.
    pub value: Node,
}

/// `fun name(parameters) using $a, $b { body }`, or with `=> body`.
#[derive(Clone, Debug, PartialEq)]
pub struct Function {
    /// The name that it is declared under, if any.
    pub name: Option<Name>,
    /// Its parameters, with distinct names.
    pub parameters: Vec<Parameter>,
    /// The outer variables that it may write.
    pub using: Vec<Name>,
    /// Its statements.
    pub body: Nodes,
}

/// One parameter of a function.
#[derive(Clone, Debug, PartialEq)]
pub struct Parameter {
    /// Its name.
    pub name: Name,
    /// How its argument is passed.
    pub passing: Passing,
    /// Its value when no argument is given.
    pub default: Option<Node>,
}

/// How an argument reaches a parameter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Passing {
    /// As a value.
    Value,
    /// `ref`: as an alias of a variable.
    Ref,
    /// `in`: as an alias if it is a variable, else as a value.
    In,
    /// `expr`: unevaluated.
    Expr,
}

/// What `import` names.
#[derive(Clone, Debug, PartialEq)]
pub enum Import {
    /// `import "path"`, relative to the importing file.
    Path(Arc<str>),
    /// `import name`, from the search path.
    Library(Arc<str>),
}
