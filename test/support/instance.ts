/** An instance's exports, as methods. */
export function functionsOf(instance) {
  return new Proxy({}, { get: (_, name) => instance.exported(name) });
}
