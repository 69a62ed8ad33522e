;;; What the running Lisp says of its structures and classes, a line of JSON for each.
(defpackage :layout-oracle (:use :cl) (:export #:describe-types #:describe-new-types))
(in-package :layout-oracle)

(defconstant +word+ #+sbcl sb-vm:n-word-bytes #+cmu 4)

(defun size-of (object)
  #+sbcl (if (fboundp (find-symbol "PRIMITIVE-OBJECT-SIZE" :sb-ext))
             (funcall (find-symbol "PRIMITIVE-OBJECT-SIZE" :sb-ext) object)
             (funcall (find-symbol "PRIMITIVE-OBJECT-SIZE" :sb-vm) object))
  #+cmu (* 8 (ceiling (typecase object
                        (vector (+ 2 (length object)))
                        (t (1+ (kernel:%instance-length object))))
                      2)))

(defun description-of (name)
  #+sbcl (sb-kernel:find-defstruct-description name nil)
  #+cmu (let ((layout (ext:info type compiler-layout name)))
          (and layout (typep (kernel:layout-info layout) 'kernel:defstruct-description) (kernel:layout-info layout))))

#+sbcl
(defun structure-layout (description)
  (values (size-of (sb-kernel:%make-instance (sb-kernel:dd-length description)))
          (loop for slot in (sb-kernel:dd-slots description)
                collect (list (sb-kernel:dsd-name slot)
                              (* +word+ (1+ (sb-kernel:dsd-index slot)))
                              (not (eq (sb-kernel:dsd-raw-type slot) t))))))

;; CMUCL's raw slots are in a vector of 32-bit words, after its header and length.
#+cmu
(defun structure-layout (description)
  (values (+ (size-of (kernel:%make-instance (kernel:dd-length description)))
             (if (kernel::dd-raw-index description) (size-of (make-array (kernel::dd-raw-length description))) 0))
          (loop for slot in (kernel:dd-slots description)
                for raw = (not (eq (kernel::dsd-raw-type slot) t))
                collect (list (kernel::dsd-name slot) (* +word+ (+ (if raw 2 1) (kernel:dsd-index slot))) raw))))

(defun class-layout (class)
  (#+sbcl sb-mop:finalize-inheritance #+cmu mop:finalize-inheritance class)
  (let ((instance (allocate-instance class)))
    (values (+ (size-of instance) (size-of (#+sbcl sb-pcl::std-instance-slots #+cmu pcl::std-instance-slots instance)))
            (loop for slot in (#+sbcl sb-mop:class-slots #+cmu mop:class-slots class)
                  for place = (#+sbcl sb-mop:slot-definition-location #+cmu mop:slot-definition-location slot)
                  when (integerp place)
                    collect (list (#+sbcl sb-mop:slot-definition-name #+cmu mop:slot-definition-name slot)
                                  (* +word+ (+ 2 place))
                                  nil)))))

(defun describe-type (name)
  (let ((description (description-of name)) (class (find-class name nil)) (*print-pretty* nil))
    (multiple-value-bind (bytes slots)
        (cond ((or (subtypep name 'condition) (subtypep name 'function) #+sbcl (subtypep name 'pathname) #+cmu (eq name 'pcl::standard-instance)) nil)
              (description (structure-layout description))
              ((and class (eq (class-name class) name) (subtypep name 'standard-object))
               (ignore-errors (class-layout #+sbcl class #+cmu (pcl::find-class name)))))
      (when bytes
        (format t "~&{\"name\":~S,\"package\":~S,\"kind\":~S,\"bytes\":~D,\"fields\":[~:{{\"name\":\"~A\",\"offset\":~D,\"raw\":~:[false~;true~]}~:^,~}]}~%"
                (symbol-name name) (package-name (symbol-package name)) (if description "struct" "standard-object") bytes
                (mapcar (lambda (slot) (cons (symbol-name (first slot)) (rest slot))) slots))))))

(defun type-names ()
  (let ((names (make-hash-table)))
    (do-all-symbols (name names) (when (find-class name nil) (setf (gethash name names) t)))))

(defun describe-types (&optional (except (make-hash-table)))
  (loop for name being the hash-keys of (type-names) unless (gethash name except) do (describe-type name)))

(defun describe-new-types (load)
  "Calls LOAD, and describes the types that it defines."
  (let ((before (type-names)))
    (let ((*standard-output* (make-broadcast-stream))) (funcall load))
    (describe-types before)))
