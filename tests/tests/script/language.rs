//! Values, operators, functions and scopes. Values other than music follow Python.

use super::{assert_keys, assert_values};

#[test]
fn operators() {
    assert_values(&[
        ("1+2*3", "7"),
        ("5-1", "4"),
        ("2*3**2", "36"),
        ("2**3**2", "64"),
        ("2 ** -1", "0.5"),
        ("4 / 2", "2.0"),
        ("$n = 3; -$n", "-3"),
        ("'ab' + 'c' * 2", "abcc"),
        ("@[1] * 2 + @['x', none, true]", "[1, 1, 'x', None, True]"),
        ("1 and 2", "True"),
        ("0 or 'x'", "x"),
        ("0 or ''", "False"),
        ("false and missing()", "False"),
        ("not @[]", "True"),
        ("1 == 1.0", "True"),
        ("@[1, @{a = 2}] == @[1, @{a = 2}]", "True"),
        ("@[1] is @[1]", "False"),
        (
            "@[1 is $int, 1.5 isnot $int, (C D) is $Music]",
            "[True, True, True]",
        ),
        (
            "@[2 in @[1, 2], 'b' in 'abc', 'k' notin @{k = 1}]",
            "[True, True, False]",
        ),
        ("@[1, 2] < @[1, 3]", "True"),
        ("$n = 6; $n &= 3; $n |= 8; $n", "10"),
        ("$n = 6; $n /= 4; $n", "1.5"),
    ]);
}

#[test]
fn variables_and_scopes() {
    assert_values(&[
        ("@[$unset]", "[None]"),
        ("$a, $b = @[1, 2]; $a, $b = @[$b, $a]; @[$a, $b]", "[2, 1]"),
        (
            "$o = @{k = @[0, 0]}; $o::x, $o::k::[1] = @[5, 6]; @[$o::x, $o::k]",
            "[5, [0, 6]]",
        ),
        ("$a = @[1]; $b = $a; $b += @[2]; $a", "[1, 2]"),
        ("$a = @[1, 2]; $a::[-1] *= 5; $a", "[1, 10]"),
        ("{ $inner = 1 }; $inner", "None"),
        ("$outer = 1; { $outer = 2 }; $outer", "2"),
        ("if true { $kept = 1 }; $kept", "1"),
        (
            "for $i in 0..3 { $last = $i }; @[$i, $last]",
            "[None, None]",
        ),
        (
            "$g = 1; fun local() { $g += 1; return $g }; @[local(), $g]",
            "[2, 1]",
        ),
        ("$g = 1; fun outer() using $g { $g += 1 }; outer(); $g", "2"),
        (
            "$g = 1; fun outer() { using($g); $g += 1 }; outer(); $g",
            "2",
        ),
        ("$my\\name = 4; $my\\name", "4"),
    ]);
}

#[test]
fn functions() {
    assert_values(&[
        (
            "fun sum($a, $b = $a * 2) => $a + $b; @[sum(1), sum(b = 5, a = 1)]",
            "[3, 6]",
        ),
        (
            "fun fresh($a = @[]) { $a::append(1); $a }; fresh(); fresh()",
            "[1]",
        ),
        ("fun add($a) => fun ($b) => $a + $b; add(1)(2)", "3"),
        (
            "fun counter() { $n = 0; return fun () using $n { $n += 1; $n } };
             $one = counter(); $two = counter(); @[one(), one(), two()]",
            "[1, 2, 1]",
        ),
        (
            "$all = @[]; for $i in 0..3 { $all::append(fun () => $i) }; $all::[1]()",
            "1",
        ),
        (
            "fun fib($n) => if $n < 2 then $n else fib($n - 1) + fib($n - 2); fib(12)",
            "144",
        ),
        (
            "fun find() { for $i in 0..9 { if $i > 3 { return $i } }; -1 }; find()",
            "4",
        ),
        ("fun inner() { { return 1 }; 2 }; inner()", "2"),
        ("fun put(ref $p) { $p = 7 }; put($new); $new", "7"),
        (
            "fun put(ref $p) { $p = 7 }; fun pass(ref $q) => put($q); pass($x); $x",
            "7",
        ),
        (
            "fun put(in $p) { $p += 1; $p }; $x = 1; @[put($x), put(5), $x]",
            "[2, 6, 2]",
        ),
        (
            "fun with(expr $e) { $it = 5; eval($e) }; with($it * 2)",
            "10",
        ),
        ("fun never(expr $e) => 1; never(missing())", "1"),
        ("$o = @{twice = fun ($n) => $n * 2}; $o::twice(4)", "8"),
        (
            "fun forte() => 1; fun iffy() => 2; fun notes() => 3; forte() + iffy() + notes()",
            "6",
        ),
    ]);
}

#[test]
fn control() {
    assert_values(&[
        (
            "$n = 5; if $n < 3 then 'low' else if ($n < 9) { 'mid' } else { 'high' }",
            "mid",
        ),
        ("$x = if false then 1; $x", "None"),
        ("$n = 0; while $n < 10 { $n += 3 }; $n", "12"),
        (
            "$s = ''; for $i, $x in enumerate('ab') { $s += str($i) + $x }; $s",
            "0a1b",
        ),
        ("$s = ''; for $k in @{z = 1, a = 2} { $s += $k }; $s", "za"),
        ("$n = 0; for $i in 3..1 { $n += 1 }; $n", "0"),
    ]);
}

#[test]
fn music_in_variables_and_functions() {
    assert_keys(&[
        ("", &[]),
        ("# only a comment", &[]),
        ("C; 5; 'text'; D", &[60, 62]),
        ("$m = C; $m = D $m; $m", &[62, 60]),
        ("$m = C; $m += 2; $m *= 2; $m |= G; $m", &[62, 67, 62]),
        ("$n = 1; $m = C (C + $n); $n = 5; $m", &[60, 61]),
        ("$m = C; O5 $m C", &[60, 72]),
        ("fun tone() => C; O5 tone()", &[72]),
        ("fun high() { O5; C }; high() C", &[72, 60]),
        ("fun stop() { C; return; D }; stop() E", &[60, 64]),
        ("for $i in 0..2 { C; O5; C }; C", &[60, 72, 60, 72, 60]),
        ("if true { O5 }; C", &[72]),
        ("O5 C | E", &[72, 64]),
        (
            "$all = @[C; D E]; for $m in $all { $m * 2 }",
            &[60, 60, 62, 64, 62, 64],
        ),
        (
            "fun down($n) { if $n > 0 { C + $n; down($n - 1) } }; down(3)",
            &[63, 62, 61],
        ),
    ]);
}
