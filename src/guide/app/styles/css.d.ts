/** Vite bundles stylesheets. They export nothing. */
declare module '*.css';
