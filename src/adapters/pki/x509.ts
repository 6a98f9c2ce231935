// The library needs this polyfill loaded first, so it is imported only through this file.
import "reflect-metadata";

export * from "@peculiar/x509";
