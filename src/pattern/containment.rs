//! Whether one small pattern lies inside another.

use super::small::Pattern;

/// Whether `part`, which is connected, lies inside `whole`. It is for small patterns: after so
/// many steps it gives up, and says no.
pub fn contains(whole: &Pattern, part: &Pattern) -> bool {
    fn extend(whole: &Pattern, part: &Pattern, images: &mut Vec<usize>, steps: &mut usize) -> bool {
        let next = images.len();
        next == part.size()
            || (0..whole.size()).any(|image| {
                if *steps == 0
                    || whole.labels[image] != part.labels[next]
                    || images.contains(&image)
                {
                    return false;
                }
                *steps -= 1;
                images.push(image);
                let mut edges = part.edges.iter().filter(|e| e.source().max(e.target()) == next);
                let fits =
                    edges.all(|e| whole.edges.contains(&e.renamed(|v| images[v], whole.directed)));
                let found = fits && extend(whole, part, images, steps);
                images.pop();
                found
            })
    }
    part.size() <= whole.size()
        && part.edges.len() <= whole.edges.len()
        && extend(whole, &part.in_reading_order(), &mut Vec::new(), &mut 100_000)
}
