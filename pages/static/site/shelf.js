// Python as the first visit left it: its files inflated, and its memory once the imports were done.

export class Shelf {
  #name;
  #version;

  /**
   * @param {string} root the site's address, since several sites may share an origin
   * @param {string} version of all that the memory depends on
   */
  constructor(root, version) {
    this.#name = `rid-lab-python ${root}`;
    this.#version = `${root}?${encodeURIComponent(version)}&`;
  }

  /**
   * @param {string[]} names
   * @returns {Promise<Promise<Uint8Array>[] | undefined>} all of them, or nothing
   */
  async take(names) {
    try {
      const found = await Promise.all(names.map((name) => caches.match(this.#version + name, { cacheName: this.#name })));
      return found.every((each) => each !== undefined) ? found.map(async (each) => new Uint8Array(await each.arrayBuffer())) : undefined;
    } catch {
      return undefined; // plain http and some private windows have no storage
    }
  }

  /**
   * @param {string[]} names
   * @param {Blob[]} contents
   */
  async fill(names, contents) {
    try {
      await this.clear();
      const cache = await caches.open(this.#name);
      for (const [i, name] of names.entries()) await cache.put(this.#version + name, new Response(contents[i]));
    } catch {
      await this.clear(); // there is no room, so the next visit starts Python afresh
    }
  }

  async clear() {
    await self.caches?.delete(this.#name).catch(() => {});
  }
}
