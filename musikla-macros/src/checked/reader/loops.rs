//! Loops, of Rust and of notation. They are unrolled while their passes are known.

use musikla_syntax::check::{Leak, MOST_ITEMS, Obstacle, Phrase, Reader, Times, Value};
use syn::{Expr, Pat};

use super::RustReader;
use super::control::{Exit, Test};
use crate::fragment::is_true;

/// Reads the body of a loop, and gives the music of that pass.
pub type Body<'a, 'b> = &'b dyn Fn(&mut RustReader<'a>) -> Phrase;

/// How a pass has ended.
enum Ending {
    NextPass,
    LoopLeft,
    Unsure(Obstacle),
}

pub fn silence() -> Phrase {
    Phrase::sequence(Vec::new())
}

impl<'a> RustReader<'a> {
    /// Its value, unless a `break` may give it one.
    pub(super) fn rust_loop(&mut self, expression: &'a Expr) -> Option<Value> {
        let body = |block| {
            move |reader: &mut Self| {
                reader.block(block);
                silence()
            }
        };
        match expression {
            Expr::ForLoop(each) => self.for_loop(&each.pat, &each.expr, &body(&each.body)),
            Expr::While(repeated) => self.while_loop(&repeated.cond, &body(&repeated.body)),
            Expr::Loop(endless) => {
                let site = self.site_of(expression);
                self.any_passes(
                    Times::Forever,
                    &Obstacle::new("a `loop` is not followed").at(site),
                    &body(&endless.body),
                );
                return None;
            }
            _ => return None,
        };
        Some(Value::Nothing)
    }

    pub(super) fn for_loop(
        &mut self,
        pattern: &'a Pat,
        items: &'a Expr,
        body: Body<'a, '_>,
    ) -> Phrase {
        let (list, mut obstacle) = (self.expression(items), self.undecided(items));
        let pass = |reader: &mut Self, item: &Value| {
            reader.bind(pattern, item.clone());
            body(reader)
        };
        let mut parts = Vec::new();
        let item = match list.items() {
            Some(mut left) => {
                while self.checker.has_steps_to_spare() {
                    let Some(item) = left.split_off_first() else {
                        return Phrase::sequence(parts);
                    };
                    match self.pass(&mut parts, &|reader| pass(reader, item)) {
                        Ending::NextPass => {}
                        Ending::LoopLeft => return Phrase::sequence(parts),
                        Ending::Unsure(why) => {
                            obstacle = why;
                            break;
                        }
                    }
                }
                if left.is_empty() {
                    return Phrase::sequence(parts);
                }
                self.either(left, &obstacle)
            }
            None => {
                let item;
                (item, obstacle) = list.any_item(&obstacle);
                if !matches!(list, Value::Many(..)) {
                    self.escape(&list, &obstacle);
                }
                item
            }
        };
        parts.push(
            self.any_passes(Times::Unknown(obstacle.clone()), &obstacle, &|reader| {
                pass(reader, &item)
            }),
        );
        Phrase::sequence(parts)
    }

    pub(super) fn while_loop(&mut self, condition: &'a Expr, body: Body<'a, '_>) -> Phrase {
        let (mut parts, mut obstacle) = (Vec::new(), self.undecided(condition));
        if is_true(condition) {
            return self.any_passes(Times::Forever, &obstacle, body);
        }
        for _ in 0..MOST_ITEMS {
            let ending = self.in_scope(|reader| match reader.arm_test(condition) {
                Test::Skipped => Ending::LoopLeft,
                Test::Taken if reader.checker.has_steps_to_spare() => reader.pass(&mut parts, body),
                _ => Ending::Unsure(obstacle.clone()),
            });
            match ending {
                Ending::NextPass => {}
                Ending::LoopLeft => return Phrase::sequence(parts),
                Ending::Unsure(why) => {
                    obstacle = why;
                    break;
                }
            }
        }
        parts.push(
            self.any_passes(Times::Unknown(obstacle.clone()), &obstacle, &|reader| {
                reader.test(condition);
                body(reader)
            }),
        );
        Phrase::sequence(parts)
    }

    /// Reads one pass, and adds its music to the parts.
    fn pass(&mut self, parts: &mut Vec<Phrase>, body: Body<'a, '_>) -> Ending {
        let (moment, exits) = (self.checker.variables.now(), self.frame.unsure_exits.len());
        let music = self.in_scope(body);
        let exit = self.frame.exit.take();
        let unsure = self.unsure_exit_since(exits);
        parts.push(match (exit, &unsure) {
            (None, None) => music,
            // Some of its notes may come after the jump.
            _ => {
                let obstacle = unsure
                    .clone()
                    .unwrap_or_else(|| Obstacle::new("a jump leaves the loop among its notes"));
                Phrase::unfollowed([music].into_iter(), &obstacle, Leak::Never)
            }
        });
        if let Some(obstacle) = unsure {
            self.forget_written(moment, &obstacle);
            return Ending::Unsure(obstacle);
        }
        self.frame.exit = exit.filter(|exit| *exit == Exit::Return);
        match exit {
            None | Some(Exit::Continue) => Ending::NextPass,
            Some(Exit::Break | Exit::Return) => Ending::LoopLeft,
        }
    }

    /// Reads passes that cannot be counted.
    pub(super) fn any_passes(
        &mut self,
        times: Times,
        obstacle: &Obstacle,
        body: Body<'a, '_>,
    ) -> Phrase {
        if self.frame.exit.is_some() {
            return silence();
        }
        let (music, is_left) = self.any_pass(obstacle, |reader| {
            let mut parts = Vec::new();
            let is_left = !matches!(reader.pass(&mut parts, body), Ending::NextPass);
            if reader.frame.exit.take().is_some() {
                reader.frame.unsure_return = Some(obstacle.clone());
                reader
                    .frame
                    .unsure_exits
                    .extend(reader.frame.is_closure.then(|| obstacle.clone()));
            }
            (Phrase::sequence(parts), is_left)
        });
        music.repeated(if is_left {
            Times::Unknown(obstacle.clone())
        } else {
            times
        })
    }
}
