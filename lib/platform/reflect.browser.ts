// The same, without stand-ins for Map and Set.
import 'reflect-metadata/lite';

export {};
