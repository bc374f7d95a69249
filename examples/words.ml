let distinct words =
  List.fold_left
    (fun seen word -> if List.mem word seen then seen else word :: seen)
    [] words

let greeting first last = Printf.sprintf "Dear %s %s," first last
