;;; Run in a freshly loaded core: the runtime's own count of what the core brought, a line for each figure.
;;; "type SPACE CODE COUNT BYTES" has the type code, or the list tag for a cons; "struct NAME COUNT BYTES" follows.
(defvar *types* (make-hash-table :test 'equal))
(defvar *structs* (make-hash-table))

(defun add (table key size)
  (let ((amount (or (gethash key table) (setf (gethash key table) (list 0 0)))))
    (incf (first amount))
    (incf (second amount) size)))

(defun count-object (space object code size)
  (add *types* (list space code) size)
  #+sbcl (when (sb-kernel:%instancep object)
           (add *structs* (sb-kernel:classoid-name (sb-kernel:classoid-of object)) size))
  #+cmu (when (kernel:%instancep object)
          (add *structs* (kernel:%class-name (kernel:layout-class (kernel:%instance-layout object))) size)))

#+sbcl
(defun immobile-spaces ()
  (let ((hidden (or (find-symbol "+INTERNAL-FEATURES+" :sb-impl) '*features*)))
    (and (member :immobile-space (append *features* (symbol-value hidden))) '(:immobile))))

#+sbcl
(defun count-space (space)
  (sb-vm:map-allocated-objects
   (lambda (object code size)
     (when (member (sb-kernel:generation-of object) (list nil sb-vm:+pseudo-static-generation+))
       (count-object (cond ((not (eq space :immobile)) space) ((sb-kernel:code-component-p object) :text) (t :fixedobj))
                     object code size)))
   space))

#+cmu
(defun count-space (space)
  (let ((end (+ (vm::current-dynamic-space-start) *saved-dynamic-bytes*)))
    (vm::map-allocated-objects
     (lambda (object code size)
       (when (< (kernel:get-lisp-obj-address object) end) (count-object space object code size)))
     space)))

(#+sbcl sb-sys:without-gcing #+cmu sys:without-gcing
  #+cmu (mapc #'compile '(add count-object count-space))
  (mapc #'count-space `(:read-only :static #+sbcl ,@(immobile-spaces) :dynamic)))
(maphash (lambda (key amount) (format t "~&type ~(~a~) ~d ~{~d ~d~}~%" (first key) (second key) amount)) *types*)
(maphash (lambda (name amount)
           (format t "~&struct ~a::~a ~{~d ~d~}~%"
                   (and (symbolp name) (symbol-package name) (package-name (symbol-package name)))
                   (if (symbolp name) (symbol-name name) "?") amount))
         *structs*)
