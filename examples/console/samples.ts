// Made-up names, and chance.

export const TENANTS = ['alder-coffee', 'harbour-supply', 'lumen-studio'];
export const CUSTOMERS = ['corner-cafe', 'harbour-hotel', 'mill-bakery', 'studio-nine', 'station-kiosk', 'park-bistro'];
export const CITIES = ['Lisbon', 'Kyoto', 'Montreal', 'Nairobi', 'Tallinn', 'Valparaíso', 'Melbourne', 'Kraków'];
export const DOCUMENTS = ['Supplier agreement', 'Office lease', 'Privacy notice', 'Reseller terms', 'Travel policy'];

const ROLES = ['Buyer', 'Clerk', 'Controller', 'Editor', 'Manager', 'Treasurer'];

export function between(lowest: number, highest: number): number {
  return lowest + Math.floor(Math.random() * (highest - lowest + 1));
}

export function oneOf<Item>(items: readonly Item[]): Item {
  return items[between(0, items.length - 1)] as Item;
}

export function oneIn(count: number): boolean {
  return between(1, count) === 1;
}

export function person(): string {
  return `${oneOf(ROLES)} ${between(1, 40)}`;
}

export function email(): string {
  return `${person().toLowerCase().replace(' ', '.')}@example.com`;
}
