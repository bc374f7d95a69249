(* Lwt_list. What is done in turn stops at a promise that is not fulfilled; what is done in parallel
   starts on every element. *)

open Lwt.Infix

let rec fold_left_s step state = function
  | [] -> Lwt.return state
  | first :: others -> Lwt.apply (step state) first >>= fun state -> fold_left_s step state others

let fold_right_s step items state = fold_left_s (fun state item -> step item state) state (List.rev items)

let rec iter_s visit = function
  | [] -> Lwt.return_unit
  | first :: others -> Lwt.apply visit first >>= fun () -> iter_s visit others

let rev_map_s change items =
  let rec onto made = function
    | [] -> Lwt.return made
    | first :: others -> Lwt.apply change first >>= fun changed -> onto (changed :: made) others
  in
  onto [] items

let map_s change items = rev_map_s change items >|= List.rev

let filter_map_s choose items =
  let rec onto kept = function
    | [] -> Lwt.return (List.rev kept)
    | first :: others ->
      Lwt.apply choose first >>= fun chosen -> onto (match chosen with Some item -> item :: kept | None -> kept) others
  in
  onto [] items

let filter_s keep items = filter_map_s (fun item -> keep item >|= fun is_kept -> if is_kept then Some item else None) items

let rec exists_s test = function
  | [] -> Lwt.return_false
  | first :: others -> Lwt.apply test first >>= fun passes -> if passes then Lwt.return_true else exists_s test others

let rec for_all_s test = function
  | [] -> Lwt.return_true
  | first :: others -> Lwt.apply test first >>= fun passes -> if passes then for_all_s test others else Lwt.return_false

let rec find_s test = function
  | [] -> Lwt.fail Not_found
  | first :: others -> Lwt.apply test first >>= fun passes -> if passes then Lwt.return first else find_s test others

open struct
  let numbered items =
    let rec onto made place = function [] -> reversed made | first :: others -> onto ((place, first) :: made) (place + 1) others in
    onto [] 0 items

  let started start items = reversed (List.rev_map (Lwt.apply start) items)
end

let iteri_s visit items = iter_s (fun (place, item) -> visit place item) (numbered items)
let mapi_s change items = map_s (fun (place, item) -> change place item) (numbered items)
let iter_p visit items = Lwt.join (started visit items)
let iteri_p visit items = iter_p (fun (place, item) -> visit place item) (numbered items)
let map_p change items = Lwt.all (started change items)
let mapi_p change items = map_p (fun (place, item) -> change place item) (numbered items)
let rev_map_p change items = map_p change items >|= List.rev
let filter_map_p choose items = map_p choose items >|= List.filter_map Fun.id
let filter_p keep items = filter_map_p (fun item -> keep item >|= fun is_kept -> if is_kept then Some item else None) items
let exists_p test items = map_p test items >|= List.exists Fun.id
let for_all_p test items = map_p test items >|= List.for_all Fun.id
