/** False in the part modules, which leave out the cipher and the base station's slot cache. */
export function isWholeNode(): bool {
  return isDefined(WHOLE_NODE);
}
