//! The contents of a map value, and a builder that lets the rows of data share their keys.

use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use super::keys::{Keys, Tag};
use super::memory::Footprint;
use super::{Object, Owned, Value};

/// Pairs in the order they were added, with keys of any type.
#[derive(Clone, Debug, Default)]
pub struct Map {
    keys: Arc<Keys>,
    values: Vec<Owned>,
    deepest_item: u32,
    footprint: Footprint,
    /// An object that is asked for each field that the map lacks. Its answer is ignored.
    witness: Option<Arc<Box<dyn Object>>>,
}

impl Map {
    /// The number of pairs.
    #[inline]
    pub fn len(&self) -> usize {
        self.values.len()
    }

    /// Whether it has no pairs.
    pub fn is_empty(&self) -> bool {
        self.values.is_empty()
    }

    /// The keys, in order.
    #[inline]
    pub fn keys(&self) -> &[Owned] {
        self.keys.all()
    }

    /// The values, in order.
    #[inline(always)]
    pub fn values(&self) -> &[Owned] {
        &self.values
    }

    /// Where the last pair with this key is.
    pub fn position(&self, key: &Value) -> Option<usize> {
        self.keys.find(Tag::of(key), key)
    }

    /// The value of the last pair with this key.
    pub fn get(&self, key: &Value) -> Option<&Owned> {
        self.position(key).or_else(|| self.miss(key.as_str()?)).map(|position| &self.values[position])
    }

    /// The value of the last pair whose key is this string.
    pub fn field(&self, name: &str) -> Option<&Owned> {
        self.keys.find_str(Tag::of_str(name), name).map(|position| &self.values[position])
    }

    /// Like [`Map::field`], trying first the position at which the caller last found it.
    #[inline(always)]
    pub(crate) fn field_near(&self, tag: Tag, name: &str, hint: &AtomicU32) -> Option<&Owned> {
        let position = hint.load(Relaxed) as usize;
        if self.keys.has_str_at(position, tag, name) { self.values.get(position) } else { self.refind(tag, name, hint) }
    }

    #[cold]
    #[inline(never)]
    fn refind(&self, tag: Tag, name: &str, hint: &AtomicU32) -> Option<&Owned> {
        let position = self.keys.find_str(tag, name).or_else(|| self.miss(name))?;
        hint.store(position as u32, Relaxed);
        self.values.get(position)
    }

    fn miss(&self, name: &str) -> Option<usize> {
        self.witness.as_ref()?.field(name);
        None
    }

    /// Has `witness` asked for each field that is looked for and not found, so that it can take note.
    pub fn witnessed_by(self, witness: impl Object) -> Self {
        Self { witness: Some(Arc::new(Box::new(witness))), ..self }
    }

    /// Whether no key occurs twice.
    pub fn has_distinct_keys(&self) -> bool {
        !self.keys.repeats
    }

    /// Sets the value of `key`, which keeps its position if it has one.
    pub fn insert(&mut self, key: Value, value: Value) {
        self.update(key, |place| *place = value.into_owned());
    }

    /// Adds a pair at the end. An earlier pair with the same key stays, where lookups no longer find it.
    pub fn push(&mut self, key: Value, value: Value) {
        let tag = Tag::of(&key);
        if let Some(earlier) = self.keys.find(tag, &key) {
            Arc::make_mut(&mut self.keys).hide(earlier);
        }
        self.append(tag, key, value);
    }

    /// Changes the value of `key` in place. A new key starts out undefined.
    pub fn update<R>(&mut self, key: Value, change: impl FnOnce(&mut Owned) -> R) -> R {
        let tag = Tag::of(&key);
        let position = self.keys.find(tag, &key).unwrap_or_else(|| self.append(tag, key, Value::Undefined));
        let result = change(&mut self.values[position]);
        self.deepest_item = self.deepest_item.max(self.values[position].depth());
        result
    }

    /// Takes out the pair with this key in constant time, by moving the last pair into its place.
    pub fn swap_remove(&mut self, key: &Value) -> Option<Owned> {
        let position = self.position(key)?;
        Arc::make_mut(&mut self.keys).swap_remove(position);
        self.footprint.set((self.len() - 1) * size_of::<Owned>());
        Some(self.values.swap_remove(position))
    }

    /// A map with the same keys and these values, one for each key.
    pub fn with_values(&self, values: Vec<Owned>) -> Self {
        assert_eq!(values.len(), self.len());
        let mut map = Self::from_parts(Arc::clone(&self.keys), values);
        map.deepest_item = self.keys().iter().map(Value::depth).fold(map.deepest_item, u32::max);
        map
    }

    pub(super) fn depth(&self) -> u32 {
        self.deepest_item.saturating_add(1)
    }

    fn from_parts(keys: Arc<Keys>, values: Vec<Owned>) -> Self {
        let deepest_item = values.iter().map(Value::depth).max().unwrap_or(0);
        Self { keys, deepest_item, footprint: Footprint::new(size_of_val(&values[..])), values, witness: None }
    }

    fn append(&mut self, tag: Tag, key: Value, value: Value) -> usize {
        self.deepest_item = self.deepest_item.max(key.depth()).max(value.depth());
        Arc::make_mut(&mut self.keys).push(tag, key.into_owned());
        self.values.push(value.into_owned());
        self.footprint.set(self.len() * size_of::<Owned>());
        self.len() - 1
    }
}

/// The key lists met while converting one piece of data, by their first key.
#[derive(Default)]
pub struct Shapes(foldhash::HashMap<Tag, Arc<Keys>>);

/// Builds a map with string keys, which takes no memory for them if an earlier map had the same ones.
#[derive(Default)]
pub struct MapBuilder(Building);

#[derive(Default)]
enum Building {
    #[default]
    Empty,
    /// The keys so far are the first of these.
    Following(Arc<Keys>, Vec<Owned>),
    Alone(Map),
}

impl MapBuilder {
    /// Sets the value of `key`.
    pub fn insert(&mut self, key: &str, value: Owned, shapes: &Shapes) {
        if let Building::Empty = self.0
            && let Some(keys) = shapes.0.get(&Tag::of_str(key))
        {
            self.0 = Building::Following(Arc::clone(keys), Vec::with_capacity(keys.all().len().min(32)));
        }
        match &mut self.0 {
            Building::Following(keys, values) if keys.all().get(values.len()).and_then(Value::as_str) == Some(key) => {
                values.push(value);
            }
            _ => self.insert_any(key.into(), value),
        }
    }

    /// The same for a key of any type, after which the map keeps its keys to itself.
    pub fn insert_any(&mut self, key: Owned, value: Owned) {
        let mut map = std::mem::take(&mut self.0).into_map();
        map.insert(key, value);
        self.0 = Building::Alone(map);
    }

    /// The map.
    pub fn finish(self, shapes: &mut Shapes) -> Map {
        match self.0 {
            Building::Following(keys, values) if keys.all().len() == values.len() => Map::from_parts(keys, values),
            building => {
                let map = building.into_map();
                if let Some(first) = map.keys().first() {
                    shapes.0.insert(Tag::of(first), Arc::clone(&map.keys));
                }
                map
            }
        }
    }
}

impl Building {
    fn into_map(self) -> Map {
        match self {
            Building::Empty => Map::default(),
            Building::Following(keys, values) => {
                let mut map = Map::default();
                keys.all().iter().zip(values).for_each(|(key, value)| map.insert(key.clone(), value));
                map
            }
            Building::Alone(map) => map,
        }
    }
}
