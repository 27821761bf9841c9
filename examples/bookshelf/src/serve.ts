import { startServer } from "./server.js";

const { url } = await startServer(Number(process.env.PORT ?? 2584));
console.log(`Serving at ${url}`);
