//! What a game's names mean in a player's modules, which have only what the seat is told.

use super::Checker;
use crate::{
    files::{Result, Span, error},
    spelling::symbol,
    syntax::{Class, Node, Openness},
    tree::{Game, Op, Tree},
    types::Type,
    vm::{Builtin, Kind},
};

impl Checker<'_> {
    /// Secret rules show a player nothing but the game's own module.
    pub(super) fn check_reach(&self, module: usize, span: Span) -> Result {
        let is_closed = |game: &Game| {
            game.openness == Openness::Secret && game.module != module && !self.is_player(module)
        };
        match self.is_player(self.context.module)
            && self.checked.game.as_ref().is_some_and(is_closed)
        {
            true => Err(error(
                span,
                "this module is a part of the game's secret rules",
                "import only the module that has the seats",
            )),
            false => Ok(()),
        }
    }

    /// Where a player keeps what it has been told of a function, or the number of a move.
    fn told_as(&self, function: usize) -> Option<Op> {
        let (game, called) = (self.checked.game.as_ref()?, &self.checked.functions[function]);
        if !self.is_player(self.context.module)
            || called.module != game.module
            || called.class == Class::Static
        {
            return None;
        }
        let shown = || game.shown.iter().find(|it| it.is_public && it.name == symbol(&called.name));
        if self.is_move(function) {
            Some(Op::Emit(function))
        } else {
            shown().map(|it| Op::Guarded(it.told))
        }
    }

    pub(super) fn is_told(&self, function: usize) -> bool {
        self.told_as(function).is_some()
    }

    /// A player's use of a percept or a move.
    pub(super) fn told(
        &mut self,
        function: usize,
        arguments: Vec<Tree>,
        result: &Type,
        span: Span,
    ) -> Tree {
        let op = self.told_as(function).expect("it is told");
        if let Op::Emit(_) = op {
            return Tree::new(span, op, [Tree::together(span, arguments)]);
        }
        if arguments.is_empty() {
            return Tree::leaf(span, op);
        }
        // What is false or empty is not told.
        let entry = Tree::new(
            span,
            Op::Part(Kind::Map),
            [Tree::leaf(span, op), Tree::together(span, arguments)],
        );
        Tree::new(span, Op::Builtin(Builtin::OrElse), [entry, Tree::word(span, result.blank())])
    }

    /// `legal(MOVE)`.
    pub(super) fn legality(&mut self, call: &Node) -> Result<Tree> {
        let (span, no_move) = (call.span, || {
            error(
                call.span,
                "this is not a move",
                "write a public action of the game, as in `legal(place(1, 2))`",
            )
        });
        let made = self.node(call)?.0;
        let (Op::Call(function) | Op::Emit(function)) = made.op else { return Err(no_move()) };
        let action = self
            .checked
            .game
            .iter()
            .flat_map(|game| &game.actions)
            .find(|it| it.function == function)
            .ok_or_else(no_move)?;
        Ok(match made.op {
            Op::Call(_) => Tree::new(
                span,
                Op::Equal(true),
                [Tree::new(span, Op::Call(action.probe), made.parts), Tree::number(span, 0)],
            ),
            _ => Tree::new(
                span,
                Op::Builtin(Builtin::HasKey),
                [vec![Tree::leaf(span, Op::Guarded(action.told))], made.parts].concat(),
            ),
        })
    }
}
