import { hopcache } from 'hopcache/vite';
import { defineConfig } from 'vite';

export default defineConfig({
  plugins: [hopcache({ worker: 'sw.js' })],
  build: {
    rollupOptions: {
      input: ['index.html', 'sw.js'],
      output: { entryFileNames: ({ name }) => (name === 'sw' ? 'sw.js' : '[name]-[hash].js') },
    },
  },
});
