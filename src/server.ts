export * from './gateway/index.ts';
export * from './guide/writer/index.ts';
