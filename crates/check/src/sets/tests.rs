//! Each operation against ordered sets.

use std::collections::BTreeSet;

use certreach_model::{Budget, SetDag, SetId, Vertex};

use super::*;

#[test]
fn tries_agree_with_ordered_sets() {
    for seed in 0..60 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let end: u32 = 1 << (2 + seed / 2);
        let mut tries = Tries::default();
        let mut sets = vec![(Bits::EMPTY, BTreeSet::new())];
        let mut last = 0;
        for _ in 0..300 {
            let mut operands: Vec<_> =
                (0..rng.u8(..4)).map(|_| sets[rng.usize(..sets.len())].clone()).collect();
            for _ in 0..rng.choice([0, 1, 2, 12]).unwrap() {
                let reach = end >> rng.u32(..=end.ilog2());
                last = (last + rng.u32(..reach)) % end;
                operands.push((Bits::single(last), [last].into()));
            }
            let bits = tries.union(operands.iter().map(|it| it.0));
            let members: BTreeSet<u32> = operands.into_iter().flat_map(|it| it.1).collect();

            let mut listed = Vec::new();
            tries.for_each(bits, &mut |member| listed.push(member));
            assert!(listed.iter().eq(&members), "seed {seed}");
            for probe in [last, last ^ 1 << rng.u32(..31)] {
                assert_eq!(tries.contains(bits, probe), members.contains(&probe));
            }
            for (other, others) in sets.iter().rev().take(8) {
                let outside = members.difference(others).next().copied();
                assert_eq!(tries.first_outside(bits, *other), outside, "seed {seed}");
                let outside = others.difference(&members).next().copied();
                assert_eq!(tries.first_outside(*other, bits), outside, "seed {seed}");
            }
            sets.push((bits, members));
        }
    }
}

#[test]
fn listed_sets_and_their_images_agree_with_ordered_sets() {
    for seed in 0..60 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let places = [40, 700, 6000][rng.usize(..3)];
        let (mut dag, mut plain) = (SetDag::default(), Vec::<BTreeSet<u32>>::new());
        for at in 0..80 {
            let members: Vec<u32> =
                (0..rng.choice([0, 1, 2, 60]).unwrap()).map(|_| rng.u32(..places)).collect();
            let children: Vec<usize> =
                (0..rng.usize(..4).min(at)).map(|_| rng.usize(..at)).collect();
            let inherited = children.iter().flat_map(|&child| &plain[child]);
            plain.push(inherited.chain(&members).copied().collect());
            dag.push(members.into_iter().map(Vertex), children.into_iter().map(SetId::at));
        }
        let wanted: Vec<usize> = (0..plain.len()).filter(|_| rng.u8(..3) == 0).collect();
        let mut images = Images::new(Sets::new(places as usize, Budget::default()).unwrap());
        let ids = wanted.iter().copied().map(SetId::at);
        let sets = read_sets(&mut images.sets, &dag, ids, |it| Ok(Some(it.0))).ok().unwrap();

        // Matrices with few rows and with many take different ways.
        for (matrix, one_in) in [3, 20, 200].into_iter().enumerate() {
            let keys: Vec<u32> = (0..places).filter(|_| rng.u32(..one_in) == 0).collect();
            let targets: Vec<u32> = keys.iter().map(|_| rng.u32(..places)).collect();
            let row = |(&key, &target): (&u32, &u32)| Entry { key, set: Set::single(target) };
            let rows: Vec<Entry> = keys.iter().zip(&targets).map(row).collect();
            for &at in &wanted {
                assert!(images.sets.members(sets[at]).iter().eq(&plain[at]), "seed {seed}");
                let within = keys.iter().zip(&targets).filter(|row| plain[at].contains(row.0));
                let expected: BTreeSet<u32> = within.map(|row| *row.1).collect();
                let image = images.under_rows(sets[at], matrix, &rows).unwrap();
                assert!(images.sets.members(image).iter().eq(&expected), "seed {seed}");
            }
        }
    }
}

#[test]
fn only_wanted_and_shared_sets_take_nodes() {
    let mut dag = SetDag::default();
    let planes: Vec<SetId> =
        (0..8).map(|bit| dag.push((bit..4096).step_by(512).map(Vertex), [])).collect();
    let pairs = planes.iter().flat_map(|&a| planes.iter().map(move |&b| [a, b]));
    let pairs: Vec<SetId> = pairs.map(|pair| dag.push([], pair)).collect();
    let all = dag.push([], pairs);
    let nodes = |wanted: &[SetId]| {
        let mut sets = Sets::new(4096, Budget::default()).unwrap();
        assert!(read_sets(&mut sets, &dag, wanted.iter().copied(), |it| Ok(Some(it.0))).is_ok());
        sets.tries.len()
    };
    // Each of these sets is one branch, whose children are single words.
    assert_eq!((nodes(&[]), nodes(&planes), nodes(&[all])), (0, 8, 9));
}

#[test]
fn a_set_is_its_own_image_only_if_every_part_stays_within_it() {
    let mut images = Images::new(Sets::new(4, Budget::default()).unwrap());
    let set = images.sets.union(&mut [0, 1, 2].map(Set::single).into()).unwrap();
    let [zero, one, two, three] = [0, 1, 2, 3].map(Set::single);
    let cases: [([Set; 3], &[u32]); 4] = [
        ([set, one, two], &[0, 1, 2]),
        ([set, one, three], &[0, 1, 2, 3]),
        ([zero, one, Set::EMPTY], &[0, 1]),
        ([zero, one, one], &[0, 1]),
    ];
    for (matrix, (rows, expected)) in cases.into_iter().enumerate() {
        let image = images.under(set, matrix, |place| rows[place as usize]).unwrap();
        assert_eq!(images.sets.members(image), expected);
    }
    // Members may be indexes, of which ⊤ does not hold all.
    assert_ne!(images.under(Set::ALL, 4, Set::single).unwrap(), Set::ALL);
}

#[test]
fn equal_leaves_in_different_spans_are_different_sets() {
    let mut sets = Sets::new(2048, Budget::default()).unwrap();
    let members = [[1, 40], [513, 552], [1025, 1064], [552, 513], [40, 1]];
    let unions = members.map(|it| sets.union(&mut it.map(Set::single).into()).unwrap());
    assert_eq!([unions[3], unions[4]], [unions[1], unions[0]]);
    (0..3).for_each(|at| assert_eq!(sets.members(unions[at]), members[at]));
}
