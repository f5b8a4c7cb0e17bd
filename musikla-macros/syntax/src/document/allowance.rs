//! The limit on what a file's repeats may come to.

/// Keeps the work of writing out repeats in step with the size of the file.
#[derive(Debug)]
pub struct Allowance(usize);

impl Allowance {
    /// A million bars and notes, and four more for each byte.
    pub fn for_bytes(size: usize) -> Self {
        Self(size.saturating_mul(4).saturating_add(1_000_000))
    }

    /// Accounts for so many bars or notes.
    pub fn spend(&mut self, count: usize) -> Result<(), String> {
        let message = "its repeats make it longer than the limit of a million notes and bars, plus four for each byte";
        self.0 = self.0.checked_sub(count).ok_or(message)?;
        Ok(())
    }
}
