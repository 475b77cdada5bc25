import { hopcache } from 'hopcache/vite';
import { defineConfig } from 'vite';

export default defineConfig({ plugins: [hopcache()] });
