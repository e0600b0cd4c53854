use semtrans_decode::Request;
use semtrans_hssr::{Example, Generator, Recipe, RuleRecipe, Shard, TrainError};
use semtrans_sections::Sections;

use crate::{dmrs, toy};

fn file(shard: Shard) -> Vec<u8> {
    let mut bytes = Vec::new();
    shard.write(&mut bytes).unwrap();
    bytes
}

fn counted(examples: &[Example]) -> Vec<u8> {
    file(Shard::count(examples.to_vec(), &Recipe::default()).unwrap())
}

#[test]
fn shards_in_any_order_give_the_bytes_of_a_single_run() {
    let (mut examples, recipe) = (toy::examples(600), Recipe::default());
    let whole = counted(&examples);
    examples.reverse();
    let shards: Vec<_> = examples.chunks(33).chain([&[][..]]).map(counted).collect();
    let merged = || Shard::merge(&shards, &recipe).unwrap();
    assert!(file(merged()) == whole);
    assert!(Generator::from_shard(merged(), &recipe).unwrap().save() == toy::GENERATOR.save());
}

#[test]
fn a_failure_to_write_a_shard_keeps_its_cause() {
    let shard = Shard::count(toy::examples(100), &Recipe::default()).unwrap();
    let error = shard.write(&mut &mut [0; 1000][..]).unwrap_err();
    assert_eq!(error.kind(), std::io::ErrorKind::WriteZero);
}

#[test]
fn a_shard_that_is_damaged_under_a_right_checksum_is_refused_or_safe_to_use() {
    let (random, whole) = (&mut fastrand::Rng::with_seed(8), counted(&toy::examples(2)));
    let recipe = Recipe { order_model: false, ..Recipe::default() };
    let mut refused = 0;
    for _ in 0..1500 {
        let mut damaged = whole[..whole.len() - 4].to_vec();
        damaged[random.usize(..whole.len() - 4)] = random.u8(..);
        damaged.extend(crc32fast::hash(&damaged).to_le_bytes());
        let shard = Shard::merge([&damaged, &whole], &recipe);
        refused += usize::from(shard.and_then(|s| Generator::from_shard(s, &recipe)).is_err());
    }
    assert!(refused > 500, "{refused}");
}

#[test]
fn the_number_of_threads_changes_nothing() {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(5).build().unwrap();
    let generator = pool.install(|| Generator::train(toy::examples(600), &Recipe::default()));
    assert!(generator.unwrap().save() == toy::GENERATOR.save());
}

#[test]
fn what_cannot_be_learned_from_is_refused() {
    let recipe = Recipe::default();
    let shard = counted(&toy::examples(5));
    let cut = Shard::merge([&shard, &shard[..shard.len() - 1]], &recipe);
    assert!(matches!(cut, Err(TrainError::DamagedShard(2))));
    let with_nodes =
        |max_nodes| Recipe { rules: RuleRecipe { max_nodes, ..recipe.rules }, ..recipe.clone() };
    assert!(matches!(Shard::merge([&shard], &with_nodes(3)), Err(TrainError::ForeignShard)));
    let refusal = Generator::train(toy::examples(5), &with_nodes(9)).unwrap_err();
    assert_eq!(refusal.to_string(), "`rules.max_nodes` must be from 1 to 8");
    assert!(matches!(Generator::train([], &recipe), Err(TrainError::NoExamples)));
    let mixed = toy::examples(1).into_iter().chain(dmrs::examples());
    assert!(matches!(Generator::train(mixed, &recipe), Err(TrainError::MixedInput)));
}

#[test]
fn a_damaged_model_is_refused_or_still_safe_to_use() {
    let random = &mut fastrand::Rng::with_seed(7);
    let recipe = Recipe { order_model: false, ..Recipe::default() };
    let whole = Generator::train(toy::examples(8), &recipe).unwrap().save();
    let load = |bytes: Vec<u8>| Generator::load(&Sections::new(bytes)?);
    assert!(load(whole.clone()).unwrap().save() == whole);
    let mut refused = 0;
    for _ in 0..3000 {
        let mut damaged = whole.clone();
        damaged[random.usize(..whole.len())] = random.u8(..);
        let Ok(generator) = load(damaged) else {
            refused += 1;
            continue;
        };
        let graph = toy::sentence(random, &toy::NOUNS).to_graph().0;
        assert!(!generator.generate(&graph, &Request::new(1)).unwrap().realisations.is_empty());
        generator.rules_for("baru");
    }
    assert!(refused > 1000, "{refused}");
}

#[test]
fn the_recipe_file_holds_the_defaults() {
    let file: toml::Table = include_str!("../../../../../configs/hssr.toml").parse().unwrap();
    assert_eq!(file["hssr"], toml::Value::try_from(Recipe::default()).unwrap());
}
