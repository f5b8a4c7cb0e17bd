//! What LilyPond cannot show as it was written.

use crate::Warning;

/// One warning for each kind, however often it happens.
#[derive(Default)]
pub(super) struct Losses(Vec<Loss>);

struct Loss {
    message: &'static str,
    first_bar: usize,
    count: usize,
}

impl Losses {
    pub fn add(&mut self, message: &'static str, bar_number: usize) {
        match self.0.iter_mut().find(|loss| loss.message == message) {
            Some(loss) => {
                loss.count += 1;
                loss.first_bar = loss.first_bar.min(bar_number);
            }
            None => self.0.push(Loss {
                message,
                first_bar: bar_number,
                count: 1,
            }),
        }
    }

    pub fn into_warnings(self) -> impl Iterator<Item = Warning> {
        self.0.into_iter().map(|loss| {
            let message = match loss.count {
                1 => format!("in LilyPond, {}", loss.message),
                count => format!("in LilyPond, {} ({count} times)", loss.message),
            };
            Warning::new(message).at(format_args!("bar {}", loss.first_bar))
        })
    }
}
