// The two imports that Pirrus has no use for. The file's name is the import namespace, and text is UTF-8.

export declare function log_line(text: usize, bytes: u32): void;

export declare function report_number(name: usize, bytes: u32, value: i32): void;
