export * from './server/index.ts';
export * from './guide/writer/index.ts';
