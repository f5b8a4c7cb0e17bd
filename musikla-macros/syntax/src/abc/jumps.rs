//! Da capo, dal segno, coda and fine, which one voice may state for all.

use super::place::AbcNotices;
use super::written::{JumpSign, WrittenVoice, lengthen};
use crate::document::Allowance;

/// Reports the signs of all voices as lost, for the `reason`.
pub(super) fn leave_out(voices: &[WrittenVoice], reason: &str, notices: &mut AbcNotices) {
    for (.., place) in voices.iter().flat_map(|voice| &voice.jump_signs) {
        notices.skip(
            *place,
            format!("jumps and their signs are not kept, as {reason}"),
        );
    }
}

/// Puts the signs of each voice on the bars of every voice.
pub(super) fn mark(
    voices: &mut [WrittenVoice],
    notices: &mut AbcNotices,
    allowance: &mut Allowance,
) -> Result<(), String> {
    let signs: Vec<_> = voices
        .iter()
        .flat_map(|voice| voice.jump_signs.clone())
        .collect();
    let longest = voices.iter().max_by_key(|voice| voice.bars.len());
    let Some(longest) = longest.filter(|_| !signs.is_empty()) else {
        return Ok(());
    };
    if !voices.iter().all(|voice| voice.is_in_step(longest)) {
        leave_out(voices, "the voices have different bars", notices);
        return Ok(());
    }
    let bar_count = longest.bars.len();
    lengthen(voices, allowance)?;
    let jumps = signs
        .iter()
        .filter(|(_, sign, _)| matches!(sign, JumpSign::Jump(_)));
    let last_jump = jumps.map(|(line, ..)| *line).max().unwrap_or(0);
    for (line, sign, place) in signs {
        let sign = match sign {
            JumpSign::Coda if line < last_jump => JumpSign::ToCoda,
            _ => sign,
        };
        let opens = matches!(sign, JumpSign::Segno | JumpSign::Coda);
        let index = line.checked_sub(usize::from(!opens));
        let Some(index) = index.filter(|index| *index < bar_count) else {
            notices.skip(
                place,
                "this sign for a jump has no bar to stand on, and is not kept",
            );
            continue;
        };
        for each in voices
            .iter_mut()
            .filter_map(|voice| voice.bars.get_mut(index))
        {
            let form = &mut each.bar.form;
            match sign {
                JumpSign::Segno => form.segno = true,
                JumpSign::Coda => form.coda = true,
                JumpSign::ToCoda => form.to_coda = true,
                JumpSign::Fine => form.fine = true,
                JumpSign::Jump(jump) => form.jump = Some(jump),
            }
        }
    }
    Ok(())
}
