/** Names are stored, so they depend on a position only where one repeats: the second `price` is `price#2`. */
export function numberRepeats(): (name: string) => string {
  const uses = new Map<string, number>();
  return (name) => {
    const use = (uses.get(name) ?? 0) + 1;
    uses.set(name, use);
    return use === 1 ? name : `${name}#${use}`;
  };
}
