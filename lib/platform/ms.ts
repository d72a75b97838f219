export { default as ms } from 'ms';
