import type { HeapObject } from '../../src/plugin.js';

/** A table's compiled functions and what follows from its keys' hashes, and the hash of an instance of a class. */
export function isProcessOwn({ shape }: HeapObject, word: string, via = ''): boolean {
  if (shape.type === 'struct')
    return /^((TEST|HASH)-FUN|(GET|PUT|REM|CLR)HASH-IMPL|CACHE|%HASH-FUN-STATE|hash)$/.test(word);
  return /^((INDEX|NEXT|HASH)-VECTOR|supplement)$/.test(via) && word.startsWith('element');
}

/**
 * The probe program of both Lisps. `particular` defines what differs: `+word-bytes+`, `word-of`, `word-at`, `pointerp`,
 * `size-of`, `single`, `double`, `string-units`, `unbound`, `pointer`, `weak`, `array-data`, `key-value-vector`,
 * `instance-parts`, `prepare`, `leave` and the macro `unmoved`.
 */
export function lispProgram(particular: string): string {
  return String.raw`
(defpackage "LAYOUT-PROBE" (:use "COMMON-LISP"))
(in-package "LAYOUT-PROBE")

(defun signed (bits width) (if (logbitp (1- width) bits) (- bits (ash 1 width)) bits))
${particular}

(defvar *fresh-symbols* (make-hash-table :test 'eq))
(defvar *struct-types* (make-hash-table :test 'equal))
(defvar *struct-slots* (make-hash-table :test 'eq))

(defun text (codes) (map 'string #'code-char (string-units codes)))

;; Strings and symbols go through the reader, which chooses their representation. Every character is escaped.
(defun read-escaped (prefix delimiter text package)
  (let ((*package* package) (*read-eval* nil))
    (values (read-from-string
             (with-output-to-string (out)
               (format out "~A~C" prefix delimiter)
               (loop for char across text do (write-char #\\ out) (write-char char out))
               (write-char delimiter out))))))

(defun interned (name package-name)
  (let* ((package (or (find-package package-name) (error "there is no package ~A" package-name)))
         (existed (nth-value 1 (find-symbol name package)))
         (symbol (read-escaped "" #\| name package)))
    (unless existed (setf (gethash symbol *fresh-symbols*) t))
    symbol))

(defun variables (count) (loop repeat count collect (gensym)))

;; Names only tell one type from another. The definition is made of generated symbols.
(defun struct (names types items)
  (apply
   (or (gethash (cons types names) *struct-types*)
       (let ((type (gensym)) (constructor (gensym)) (slots (variables (length types))))
         (eval (list* 'defstruct
                      (list type (list :constructor constructor slots) '(:conc-name nil) '(:copier nil) '(:predicate nil))
                      (mapcar (lambda (slot type) (list slot nil :type type)) slots types)))
         (setf (gethash type *struct-slots*) slots
               (gethash (cons types names) *struct-types*) constructor)))
   ;; An item that closes a cycle is not made yet.
   (mapcar (lambda (item type) (if (typep item type) item (vector))) items types)))

(defun standard-instance (names)
  (make-instance
   (or (gethash (cons :class names) *struct-types*)
       (let ((class (gensym)) (slots (variables (1- (length names)))))
         (eval (list 'defclass class '() slots))
         (setf (gethash class *struct-slots*) slots
               (gethash (cons :class names) *struct-types*) class)))))

(defun type-from (mask &optional least greatest)
  (append (list 'or (and least (list 'integer least greatest)))
          (loop for bit from 0
                for type in '(single-float double-float nil (complex single-float) (complex double-float) nil
                              (complex rational) base-char (and character (not base-char)) ratio null symbol
                              (not (or number character symbol)))
                when (logbitp bit mask) collect type)))

(defun typed-array (type adjustable fill-pointer &rest dimensions)
  (make-array dimensions :element-type type :adjustable (= adjustable 1)
                         :fill-pointer (and (>= fill-pointer 0) fill-pointer)))

(defun table (test size)
  (apply #'make-hash-table :test (nth test '(eq eql equal equalp)) (and (>= size 0) (list :size size))))

(defun closure (values)
  (when (null values) (error "a function with no free variables is no closure"))
  (let ((names (variables (length values))))
    (apply (compile nil (list 'lambda names (list 'lambda '() (cons 'list names)))) values)))

(defun hash-vector (entries)
  (let ((table (make-hash-table :test 'eq :size entries)))
    (dotimes (i entries) (setf (gethash (list i) table) i))
    (key-value-vector table)))

(defun numbers (type numbers)
  (let ((vector (make-array (length numbers) :element-type type :initial-contents numbers)))
    (when (simple-vector-p vector) (error "it has no vector of ~A" type))
    vector))

(defun make (kind numbers items)
  (ecase kind
    (integer (first numbers))
    (ratio (/ (first numbers) (second numbers)))
    (single (single (first numbers)))
    (double (double (first numbers)))
    (complex (complex (first items) (second items)))
    (char (code-char (first numbers)))
    ((empty false) nil)
    (true t)
    (unbound (unbound))
    (string (read-escaped "" #\" (text numbers) *package*))
    (interned (interned (text numbers) (if items (first items) "COMMON-LISP-USER")))
    (keyword (interned (text numbers) "KEYWORD"))
    (uninterned (read-escaped "#:" #\| (text numbers) *package*))
    (bit (numbers 'bit numbers))
    ((byte u8) (numbers '(unsigned-byte 8) numbers))
    ((u16 u32 u64 s8 s16 s32 s64)
     (let ((name (string kind)))
       (numbers (list (if (char= (char name 0) #\U) 'unsigned-byte 'signed-byte) (parse-integer name :start 1)) numbers)))
    (f32 (numbers 'single-float (mapcar #'single numbers)))
    (f64 (numbers 'double-float (mapcar #'double numbers)))
    (pair (cons 0 0))
    (vector (make-array (length items)))
    (array (destructuring-bind (fill-pointer &rest dimensions) numbers
             (make-array dimensions :adjustable (= (length dimensions) 1)
                                    :fill-pointer (and (>= fill-pointer 0) fill-pointer))))
    ((struct typed-struct)
     (let* ((count (first numbers)) (rest (nthcdr (1+ count) items)))
       (struct (ldiff items rest) (or (nthcdr count rest) (make-list count :initial-element t)) rest)))
    (standard-object (standard-instance (subseq items 0 (1+ (first numbers)))))
    (type (apply #'type-from numbers))
    (typed-array (apply #'typed-array (first items) numbers))
    (hash-table (apply #'table numbers))
    (weak (weak (first items)))
    (pointer (pointer (first numbers)))
    (closure (closure items))
    (hash-vector (hash-vector (first numbers)))
    (code (error "only its compiler makes code objects"))))

(defun fill-in (object kind numbers items)
  (case kind
    (pair (setf (car object) (first items) (cdr object) (second items)))
    ((vector array) (loop for item in items for i from 0 do (setf (row-major-aref object i) item)))
    (typed-array (when (array-element-type object)
                   (dotimes (i (array-total-size object))
                     (setf items (or (rest items) items) (row-major-aref object i) (first items)))))
    ((struct typed-struct standard-object)
     (loop for slot in (gethash (type-of object) *struct-slots*)
           for item in (nthcdr (1+ (first numbers)) items)
           unless (and (eq kind 'typed-struct) (numberp item))
             do (setf (slot-value object slot) item)))))

(defun build (nodes)
  (let ((objects (make-array (length nodes))))
    (flet ((arguments (i)
             (destructuring-bind (kind numbers indexes) (svref nodes i)
               (list kind numbers (mapcar (lambda (index) (svref objects index)) indexes)))))
      (loop for i from (1- (length nodes)) downto 0 do (setf (svref objects i) (apply #'make (arguments i))))
      (dotimes (i (length nodes)) (apply #'fill-in (svref objects i) (arguments i)))
      ;; A key must be whole before it is hashed.
      (dotimes (i (length nodes))
        (when (eq (first (svref nodes i)) 'hash-table)
          (loop for (key value) on (third (arguments i)) by #'cddr do (setf (gethash key (svref objects i)) value)))))
    objects))

;; What an object holds that may be no node of its own.
(defun parts (object)
  (typecase object
    (cons (list (car object) (cdr object)))
    (symbol (list (symbol-name object)))
    (ratio (list (numerator object) (denominator object)))
    ((complex rational) (list (realpart object) (imagpart object)))
    (simple-vector (coerce object 'list))
    ((simple-array * (*)) '())
    (array (list (array-data object)))
    (hash-table (remove-if #'functionp (instance-parts object)))
    ((or structure-object standard-object) (remove-if-not #'arrayp (instance-parts object)))))

(defun dump (objects out)
  (let ((seen (make-hash-table)) (waiting (coerce objects 'list)))
    (format out "root ~X~%" (word-of (svref objects 0)))
    (loop while waiting do
      (let* ((object (pop waiting)) (word (word-of object)) (address (logandc2 word (1- (* 2 +word-bytes+)))))
        (when (and (pointerp word) (not (member object '(nil t))) (not (gethash address seen)))
          (setf (gethash address seen) t)
          (format out "block ~X ~X ~:[fresh~;existing~]" address (size-of object)
                  (and (symbolp object) (symbol-package object) (not (gethash object *fresh-symbols*))))
          (loop for offset below (size-of object) by +word-bytes+
                do (write-char #\Space out) (write (word-at address offset) :stream out :base 16 :radix nil))
          (terpri out)
          (setf waiting (append (parts object) waiting)))))))

(defun read-counted (in) (loop repeat (read in) collect (read in)))

(defun reason (condition)
  (if (typep condition 'simple-error)
      (apply #'format nil (simple-condition-format-control condition) (simple-condition-format-arguments condition))
      (princ-to-string condition)))

(defun serve (in out)
  (format out "~&layout-probe ~D ~A ~A~A~%" (* 8 +word-bytes+) (lisp-implementation-type) (lisp-implementation-version)
    #+arm64 " arm64" #-arm64 "")
  (loop
    (finish-output out)
    (let ((nodes (make-array (or (read in nil) (return)))))
      (dotimes (i (length nodes)) (setf (svref nodes i) (list (read in) (read-counted in) (read-counted in))))
      (handler-case (write-string (with-output-to-string (answer) (unmoved (dump (build nodes) answer))) out)
        (error (condition)
          (format out "~&refused ~A~%"
                  (substitute-if #\Space (lambda (char) (not (char<= #\Space char #\~))) (reason condition)))))
      (format out "end~%"))))

(let ((out *standard-output*) (*standard-output* (make-broadcast-stream)) (*read-eval* nil) (*print-pretty* nil))
  (prepare)
  (serve *standard-input* out)
  (leave))
`;
}
