// As much of reflect-metadata as tsyringe and the compiler use, at a tenth of its size. If the page loads that package
// earlier, this does nothing. If later, the package takes over what is recorded here.

type Member = PropertyKey | undefined;

const recorded = new WeakMap<object, Map<Member, Map<unknown, unknown>>>();

function own(target: object, member: Member): Map<unknown, unknown> {
  const members = recorded.get(target) ?? new Map<Member, Map<unknown, unknown>>();
  const values = members.get(member) ?? new Map<unknown, unknown>();
  recorded.set(target, members.set(member, values));
  return values;
}

function getMetadata(key: unknown, target: object | null, member: Member): unknown {
  if (target === null) return undefined;
  const values = own(target, member);
  return values.has(key) ? values.get(key) : getMetadata(key, Object.getPrototypeOf(target) as object | null, member);
}

if (!Reflect.has(Reflect, 'defineMetadata')) {
  Object.assign(Reflect, {
    getMetadata,
    metadata: (key: unknown, value: unknown) => (target: object, member: Member) =>
      void own(target, member).set(key, value),
    defineMetadata: (key: unknown, value: unknown, target: object, member: Member) =>
      void own(target, member).set(key, value),
    getOwnMetadata: (key: unknown, target: object, member: Member) => own(target, member).get(key),
    hasOwnMetadata: (key: unknown, target: object, member: Member) => own(target, member).has(key),
    deleteMetadata: (key: unknown, target: object, member: Member) => own(target, member).delete(key),
    getOwnMetadataKeys: (target: object, member: Member) => [...own(target, member).keys()],
  });
}

export {};
