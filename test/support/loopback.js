import { Server } from "node:net";

// The reference PDS and PLC directory take a port and no address, and would listen on every interface.
const { listen } = Server.prototype;
Server.prototype.listen = function (port, ...rest) {
  const hasHost =
    typeof port === "object" || typeof rest[0] === "string" || Number.isNaN(Number(port));
  return hasHost
    ? listen.call(this, port, ...rest)
    : listen.call(this, { port, host: "127.0.0.1" }, ...rest);
};
