import { defineConfig } from 'vite';

export default defineConfig({
  base: './',
  build: {
    outDir: '../../../dist/dashboard/page',
    emptyOutDir: true,
    // The server reads one flat folder.
    assetsDir: '',
    // In kB. deck.gl is large, and the page comes from the user's own machine.
    chunkSizeWarningLimit: 2000,
    reportCompressedSize: false,
    license: { fileName: 'licences.txt' },
  },
});
