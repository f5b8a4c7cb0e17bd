"""What mido reads in a MIDI file."""

from fractions import Fraction


def ask(path, early_ticks=0):
    """Rows of onset in seconds and key. abc2midi starts each note `early_ticks` late."""
    import mido

    file = mido.MidiFile(path)
    timed = []
    end = 0
    for track in file.tracks:
        tick = end if file.type == 2 else 0
        for message in track:
            tick += message.time
            if message.type == "set_tempo":
                timed.append((tick, 0, message.tempo))
            elif message.type == "note_on" and message.velocity > 0:
                timed.append((tick - early_ticks, 1, message.note))
        end = tick
    timed.sort(key=lambda row: row[:2])

    notes = []
    elapsed, last, tempo = 0, 0, 500_000
    for tick, is_note, value in timed:
        elapsed += (tick - last) * tempo
        last = tick
        if is_note:
            notes.append([round(float(Fraction(elapsed, file.ticks_per_beat * 10**6)), 6), value])
        else:
            tempo = value
    return notes
