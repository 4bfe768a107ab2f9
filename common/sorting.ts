/** The least first. Each item is measured once, and equals keep their order. */
export function sortedBy<Item>(items: readonly Item[], measure: (item: Item, at: number) => number): Item[] {
  return items
    .map((item, at) => ({ item, value: measure(item, at) }))
    .sort((a, b) => a.value - b.value)
    .map(({ item }) => item);
}
