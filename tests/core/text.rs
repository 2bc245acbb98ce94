use std::collections::BTreeSet;

use fastrand::Rng;
use flexis::text::column::{Column, encode};
use flexis::text::fields::{Field, Splitter};
use flexis::text::table::{Layout, read_table};

fn word(random: &mut Rng, alphabet: &[u8]) -> String {
    (0..random.usize(1..22)).map(|_| alphabet[random.usize(..alphabet.len())] as char).collect()
}

#[test]
fn a_sketch_is_the_start_of_the_sorted_hashes_of_the_distinct_values() {
    let random = &mut Rng::with_seed(3);
    for _ in 0..50 {
        let words: Vec<_> = (0..random.usize(1..400))
            .map(|_| {
                let start = ["", "a", "-", "9000000000"][random.usize(..4)].to_owned();
                start + &"123"[random.usize(..3)..].repeat(random.usize(..9))
            })
            .collect();
        let column = |words: &[String]| -> Column {
            words.iter().map(|word| Field::plain(word.as_bytes())).collect()
        };
        let filled = || words.iter().filter(|word| !word.is_empty());
        let alone = |word: &String| column(std::slice::from_ref(word)).sketch(1).1[0];
        let hashes: BTreeSet<u64> = filled().map(alone).collect();
        assert_eq!(hashes.len(), filled().collect::<BTreeSet<_>>().len());
        let (front, back) = words.split_at(random.usize(..words.len()));
        let whole = Column([column(front).0, column(back).0].concat());
        let size = random.usize(1..30);
        assert_eq!(whole.sketch(size), (filled().count(), hashes.into_iter().take(size).collect()));
    }
}

#[test]
fn a_field_is_an_integer_exactly_when_it_prints_as_typed() {
    let random = &mut Rng::with_seed(0);
    let mut plain = 0;
    for _ in 0..20_000 {
        let cut = |word: String, length: usize| word[..word.len().min(length)].to_string();
        let words: Vec<_> = (0..3)
            .map(|_| cut(word(random, b"00112233445566778899-+/:e"), random.usize(1..22)))
            .collect();
        let (line, mut fields) = (words.join(" ") + "\n", Vec::new());
        Splitter::new(line.as_bytes(), None).record(&mut fields).unwrap();
        let expected = words.iter().map(|word| match word.parse::<i64>() {
            Ok(number) if number.to_string() == *word => Field::Integer(number),
            _ => Field::Text(word.as_bytes()),
        });
        assert_eq!(fields, expected.collect::<Vec<_>>());
        let (padded, mut integers) = (format!("{line}{line:8}"), [0; 4]);
        let count = Splitter::new(padded.as_bytes(), None).integers(b"", &mut integers, &(1..=4));
        let is_plain = fields.iter().all(|field| matches!(field, Field::Integer(0..)));
        assert_eq!(count, is_plain.then_some(3), "{line}");
        assert!(!is_plain || integers.map(Field::Integer)[..3] == fields);
        plain += usize::from(is_plain);
    }
    assert!(plain > 100);
}

#[test]
fn quoted_rows_read_back_wherever_the_text_is_cut() {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(7).build().unwrap();
    for seed in 0..6 {
        let random = &mut Rng::with_seed(seed);
        let alphabet: &[u8] = if seed % 2 == 0 { b"ab1,\" \n" } else { b"ab1,\" " };
        let rows: Vec<[String; 2]> =
            (0..20_000).map(|_| [word(random, alphabet), word(random, alphabet)]).collect();
        let quoted = |field: &String| format!("\"{}\"", field.replace('"', "\"\""));
        let lines: Vec<String> =
            rows.iter().map(|[a, b]| format!("{},{}\r\n\n", quoted(a), quoted(b))).collect();
        let layout = Layout {
            delimiter: Some(b','),
            least: 2,
            most: 2,
            wanted: vec![0, 1],
            marks_in_names: true,
        };
        let table = pool.install(|| read_table(lines.concat().as_bytes(), 1, &layout)).unwrap();
        for (at, column) in table.columns.iter().enumerate() {
            assert!(column.fields().map(Field::text).eq(rows.iter().map(|row| row[at].clone())));
        }
        assert_eq!(table.lines.line(19_000), 1 + lines[..19_000].concat().matches('\n').count());
    }
}

#[test]
fn values_are_numbered_by_rank() {
    for seed in 0..60 {
        let random = &mut Rng::with_seed(seed);
        let reach = [50, 1 << 30, i64::MAX][seed as usize % 3];
        let mut texts: Vec<String> =
            (0..200).map(|_| (random.i64(..) % reach).abs().to_string()).collect();
        texts.extend((seed % 2 == 0).then(|| "007".to_string()));
        let column: Column = texts.iter().map(|text| Field::plain(text.as_bytes())).collect();
        let (codes, names) = encode(vec![column]);
        let key = |text: &String| {
            if seed % 2 == 0 { (0, text.clone()) } else { (text.len(), text.clone()) }
        };
        let sorted: Vec<_> = texts.iter().map(key).collect::<BTreeSet<_>>().into_iter().collect();
        assert_eq!((names.count(), names.words.is_empty()), (sorted.len(), seed % 2 == 1));
        assert!(codes[0].iter().zip(&texts).all(|(code, text)| sorted[code as usize] == key(text)));
    }
}
