//! Indices that are types of their own, so that one kind cannot stand in for another.

/// Declares an id, and lets it index a vector or a slice.
macro_rules! id {
    ($(#[$about:meta])* $name:ident($width:ty)) => {
        $(#[$about])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub(crate) struct $name($width);

        impl $name {
            #[inline]
            pub const fn new(index: usize) -> $name {
                $name(index as $width)
            }

            #[inline]
            pub const fn index(self) -> usize {
                self.0 as usize
            }

            /// The id of each item.
            pub fn all<T>(items: &[T]) -> impl DoubleEndedIterator<Item = $name> + Clone + use<T> {
                (0..items.len()).map($name::new)
            }
        }

        $crate::base::id!(index $name, Vec<T>);
        $crate::base::id!(index $name, [T]);
    };
    (index $name:ident, $items:ty) => {
        impl<T> std::ops::Index<$name> for $items {
            type Output = T;

            #[inline]
            fn index(&self, id: $name) -> &T {
                &self[id.index()]
            }
        }

        impl<T> std::ops::IndexMut<$name> for $items {
            #[inline]
            fn index_mut(&mut self, id: $name) -> &mut T {
                &mut self[id.index()]
            }
        }
    };
}
pub(crate) use id;
