use crate::samples::*;

fn matches(sequences: &str, bytes: &[u8]) -> bool {
    puid(&identifier(&[(sequences, "")]), "a", bytes) == "test/0"
}

#[test]
fn the_notation_is_followed() {
    let cases: [(&str, &[u8], &[u8]); 10] = [
        ("41 'b' ?? 43", b"Ab.C", b"AbC"),
        ("{2-3} 'ab'", b"...ab", b"....ab"),
        ("'a' {2-*} 'b'", b"a...b", b"a.b"),
        ("[30:39] ['a'-'c'] [22 27]", b"9c'", b"9d'"),
        ("[!00] [!'ab']", b"xac", b"xab"),
        ("[0180:0200]", b"\x01\xff", b"\x01\x7f"),
        ("[&03] [!&80]", b"\x07\x7f", b"\x05\x7f"),
        ("[~03]", b"\x02", b"\x04"),
        ("(0D|0D0A) 'x'", b"\r\nx", b"\nx"),
        ("* 'a' {1} 'b' * 'c'", b"ab a.b c", b"c a.b"),
    ];
    for (notation, good, bad) in cases {
        assert_eq!(
            [good, bad].map(|bytes| matches(&from_start(notation), bytes)),
            [true, false],
            "{notation}"
        );
    }
}

#[test]
fn fragments_and_offsets_count_from_the_right_end() {
    let fragment = |side: &str, position: u8, max: u8, bytes: &str| {
        format!(
            r#"<{side}Fragment Position="{position}" MinOffset="0" MaxOffset="{max}">{bytes}</{side}Fragment>"#
        )
    };
    let fragments = [
        fragment("Left", 1, 1, "62"),
        fragment("Left", 2, 0, "61"),
        fragment("Right", 1, 0, "64"),
        fragment("Right", 1, 0, "6565"),
    ]
    .concat();
    let sequence = |reference: &str| {
        format!(
            r#"<ByteSequence Reference="{reference}">
              <SubSequence Position="1" SubSeqMinOffset="1" SubSeqMaxOffset="2"><Sequence>63</Sequence>{fragments}</SubSequence>
              <SubSequence Position="2" SubSeqMinOffset="0"><Sequence>7A</Sequence></SubSequence>
            </ByteSequence>"#
        )
    };
    let objects: [&[u8]; 5] = [b".ab.cee..z", b"abcd.z", b"z..abcd.", b"z.abcd...", b".bacd.z"];
    assert_eq!(
        objects.map(|bytes| matches(&sequence("BOFoffset"), bytes)),
        [true, false, false, false, false]
    );
    assert_eq!(
        objects.map(|bytes| matches(&sequence("EOFoffset"), bytes)),
        [false, false, true, false, false]
    );
}

#[test]
fn priority_comes_before_the_extension() {
    let over = |id: u8| format!("<HasPriorityOverFileFormatID>{id}</HasPriorityOverFileFormatID>");
    let [a, ab, never] = ["'a'", "'ab'", "'z'"].map(from_start);
    let extension = "<Extension>one</Extension>";
    let tied = identifier(&[(&ab, ""), (&a, extension)]);
    assert_eq!(["x", "x.ONE"].map(|name| puid(&tied, name, b"ab")), ["test/0", "test/1"]);
    let chained = identifier(&[(&ab, extension), (&never, &over(0)), (&a, &over(1))]);
    assert_eq!(puid(&chained, "x.one", b"ab"), "test/2");
    let circular = identifier(&[(&ab, &over(1)), (&a, &over(0))]);
    assert_eq!(puid(&circular, "x", b"ab"), "test/0");
}

type Step = (usize, usize, Vec<String>);

fn naive(steps: &[Step], data: &[u8], to_end: bool) -> bool {
    let Some(((min, max, choices), rest)) = steps.split_first() else {
        return !to_end || data.len() <= 3;
    };
    (*min..=data.len().min(*max)).any(|at| {
        choices
            .iter()
            .filter_map(|choice| data[at..].strip_prefix(choice.as_bytes()))
            .any(|after| naive(rest, after, to_end))
    })
}

#[test]
fn the_matcher_agrees_with_a_naive_one() {
    let mut random = fastrand::Rng::with_seed(4);
    let word = |random: &mut fastrand::Rng, length| {
        (0..length).map(|_| random.char('a'..='c')).collect::<String>()
    };
    let mut matched = 0;
    for round in 0..1200 {
        let to_end = round % 3 == 0;
        let step = |_| {
            let (min, spread) = (random.usize(..3), [0, 1, 4, 30, 2000][random.usize(..5)]);
            let lengths: Vec<_> = (0..random.usize(1..3)).map(|_| random.usize(1..4)).collect();
            (
                min,
                min + spread,
                lengths.into_iter().map(|length| word(&mut random, length)).collect(),
            )
        };
        let mut steps: Vec<Step> = (0..1 + round % 4).map(step).collect();
        let notation: String = steps
            .iter()
            .map(|(min, max, choices)| format!("{{{min}-{max}}}('{}')", choices.join("'|'")))
            .collect();
        let mut sequence = from_start(&notation);
        if to_end {
            sequence = from_start(&format!("{notation}{{0-3}}")).replace("BOF", "EOF");
            steps[0].1 = usize::MAX;
        }
        // The first signature cannot match, but its cached searches are reused by the second.
        let identifier =
            identifier(&[(&format!("{sequence}{}", from_start("* 'z'")), ""), (&sequence, "")]);
        for padding in [0, 0, 0, 1100] {
            let data = [word(&mut random, 12), ".".repeat(padding), word(&mut random, 40)].concat();
            let expected = naive(&steps, data.as_bytes(), to_end);
            assert_eq!(
                puid(&identifier, "a", data.as_bytes()) == "test/1",
                expected,
                "{sequence} {data}"
            );
            matched += usize::from(expected);
        }
    }
    assert!((500..4000).contains(&matched), "{matched}");
}

#[test]
fn a_signature_made_to_backtrack_ends_and_spares_the_others() {
    let hostile = from_start(&format!("{} 'b'", "{0-500} ('a'|'aa') * 'a'".repeat(60)));
    let identifier = identifier(&[(&hostile, ""), (&from_start("* 'c'"), "")]);
    assert_eq!(puid(&identifier, "a", &[&[b'a'; 50_000][..], b"c"].concat()), "test/1");
    assert_eq!(puid(&identifier, "a", &[&[b'a'; 500][..], b"b"].concat()), "test/0");
}
