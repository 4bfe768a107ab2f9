import fc from "fast-check";

// Every run of the suite tries the same cases.
fc.configureGlobal({ seed: 20261221 });
