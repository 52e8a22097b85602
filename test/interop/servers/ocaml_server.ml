(* XmlRpc-Light reads each call and writes each reply. The HTTP and the system methods are written here,
   because Debian 12's build of its XmlRpcServer module crashes as it loads. *)

let fault code text = raise (XmlRpc.Error (code, text))
let wrong_types () = fault (-32602) "invalid method parameters"
let strings texts = `Array (List.map (fun text -> `String text) texts)

let signatures =
  [
    ("demo.half", [ [ "double"; "double" ] ]);
    ("demo.kind", [ [ "string"; "int" ]; [ "string"; "boolean" ]; [ "string"; "dateTime.iso8601" ] ]);
    ("demo.length", [ [ "int"; "base64" ] ]);
    ("demo.list", []);
    ("demo.fail", []);
    ("system.multicall", [ [ "array"; "array" ] ]);
  ]

let rec call name (params : XmlRpc.value list) : XmlRpc.value =
  match (name, params) with
  | "demo.half", [ `Double number ] -> `Double (number /. 2.)
  | "demo.kind", [ `Int _ ] -> `String "int"
  | "demo.kind", [ `Boolean _ ] -> `String "boolean"
  | "demo.kind", [ `DateTime _ ] -> `String "dateTime"
  | "demo.length", [ `Binary bytes ] -> `Int (String.length bytes)
  | "demo.list", values -> `Array values
  | "demo.fail", _ -> fault 7 "a <bad> day"
  | "system.listMethods", [] -> strings (List.map fst signatures)
  | "system.methodSignature", [ `String name ] -> `Array (List.map strings (List.assoc name signatures))
  | "system.methodHelp", [ `String name ] -> `String ("Help for " ^ name)
  | "system.multicall", [ `Array calls ] -> `Array (List.map call_entry calls)
  | _ when List.mem_assoc name signatures -> wrong_types ()
  | _ -> fault (-32601) "requested method not found"

and call_entry = function
  | `Struct [ ("methodName", `String name); ("params", `Array params) ] -> (
      try `Array [ call name params ]
      with XmlRpc.Error (code, text) -> `Struct [ ("faultCode", `Int code); ("faultString", `String text) ])
  | _ -> wrong_types ()

let rec read_length input length =
  match String.split_on_char ':' (String.lowercase_ascii (String.trim (input_line input))) with
  | [ "" ] -> length
  | [ "content-length"; digits ] -> read_length input (int_of_string (String.trim digits))
  | _ -> read_length input length

let answer input output =
  let reply = XmlRpc.serve call (really_input_string input (read_length input 0)) in
  Printf.fprintf output "HTTP/1.0 200 OK\r\nContent-Type: text/xml\r\n\r\n%s%!" reply

let () = Unix.establish_server answer (Unix.ADDR_INET (Unix.inet_addr_loopback, int_of_string Sys.argv.(1)))
